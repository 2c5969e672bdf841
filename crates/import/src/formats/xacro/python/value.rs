//! What an expression works on.

use std::cell::RefCell;
use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};
use indexmap::IndexMap;

use super::syntax::{Kind, Lambda};

/// Lists are shared and can change, since macros loop by `items.pop(0)`.
pub type Items = Rc<RefCell<Vec<Value>>>;
/// Each key and its value, in the order of insertion, by a text that equal keys share.
pub type Entries = Rc<RefCell<IndexMap<String, (Value, Value), foldhash::fast::RandomState>>>;

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Rc<str>),
    Sequence(Kind, Items),
    Dict(Entries),
    Function(Function),
    Closure(Rc<Closure>),
    /// `math`, `python` or `xacro`.
    Module(&'static str),
    /// The properties of an included file, by a number that the host knows.
    Namespace(usize),
}

/// A function by its name, and who has it.
#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Builtin(&'static str),
    Math(&'static str),
    Host(&'static str),
}

/// A lambda, with the local variables from around it.
pub struct Closure {
    pub lambda: Rc<Lambda>,
    pub names: Vec<Rc<str>>,
    pub values: Items,
}

impl Value {
    /// Python's name for its type.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::None => "NoneType",
            Self::Bool(_) => "bool",
            Self::Int(_) => "int",
            Self::Float(_) => "float",
            Self::Text(_) => "str",
            Self::Sequence(Kind::List, _) => "list",
            Self::Sequence(Kind::Tuple, _) => "tuple",
            Self::Sequence(Kind::Set, _) => "set",
            Self::Dict(_) => "dict",
            Self::Function(_) | Self::Closure(_) => "function",
            Self::Module(_) | Self::Namespace(_) => "namespace",
        }
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::None => false,
            Self::Bool(truth) => *truth,
            Self::Int(number) => *number != 0,
            Self::Float(number) => *number != 0.0,
            Self::Text(text) => !text.is_empty(),
            Self::Sequence(_, items) => !items.borrow().is_empty(),
            Self::Dict(entries) => !entries.borrow().is_empty(),
            _ => true,
        }
    }

    /// As in Python, `True` and `False` are the whole numbers 1 and 0.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Self::Bool(truth) => Some(truth.into()),
            Self::Int(number) => Some(number),
            _ => None,
        }
    }

    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Self::Float(number) => Some(number),
            _ => self.as_int().map(|number| number as f64),
        }
    }

    pub fn int(&self) -> Result<i64> {
        self.as_int().ok_or_else(|| self.is_not("a whole number"))
    }

    pub fn float(&self) -> Result<f64> {
        self.as_float().ok_or_else(|| self.is_not("a number"))
    }

    pub fn text(&self) -> Result<&str> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(self.is_not("a string")),
        }
    }

    /// A number with no fraction, as a whole number.
    pub fn whole(number: f64) -> Result<Self> {
        ensure!(
            number.abs() < i64::MAX as f64,
            "{number:e} is not a whole number of 64 bits"
        );
        Ok(Self::Int(number as i64))
    }

    pub fn is_not(&self, wanted: &str) -> Error {
        match self {
            Self::Text(text) => Error::new(format_args!("expected {wanted}, found the string '{text:.40}'")),
            _ => Error::new(format_args!(
                "expected {wanted}, found a value of type {}",
                self.type_name()
            )),
        }
    }
}

/// What a function is called with.
#[derive(Default)]
pub struct Arguments {
    pub positional: Vec<Value>,
    pub named: Vec<(Rc<str>, Value)>,
}

impl Arguments {
    pub fn new(positional: Vec<Value>) -> Self {
        Self {
            positional,
            named: Vec::new(),
        }
    }

    pub fn take_named(&mut self, name: &str) -> Option<Value> {
        let place = self.named.iter().position(|(given, _)| **given == *name)?;
        Some(self.named.remove(place).1)
    }

    /// For a function that takes any number of values, and no more names.
    pub fn all(self) -> Result<Vec<Value>> {
        match self.named.first() {
            Some((name, _)) => bail!("it takes no argument `{name:.40}`"),
            None => Ok(self.positional),
        }
    }

    /// A value for each parameter. The first `required` must be given, and the others are `None` if they are not.
    pub fn bind<const N: usize>(mut self, parameters: [&str; N], required: usize) -> Result<[Value; N]> {
        let count = self.positional.len();
        ensure!(count <= N, "it takes at most {N} arguments, and not {count}");
        let mut positional = std::mem::take(&mut self.positional).into_iter();
        let values = parameters.map(|name| positional.next().or_else(|| self.take_named(name)));
        self.all()?;
        if let Some(missing) = values[..required].iter().position(Option::is_none) {
            bail!("it needs the argument `{}`", parameters[missing]);
        }
        Ok(values.map(Option::unwrap_or_default))
    }

    pub fn one(self) -> Result<Value> {
        self.bind(["x"], 1).map(|[value]| value)
    }
}
