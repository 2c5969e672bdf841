//! From the tree of an expression to its value.

use std::rc::Rc;

use armillary_core::error::{Error, Result, bail, ensure};

use super::heap::{Heap, STEP};
use super::syntax::{Argument, Clause, Expression, Suffix, Target};
use super::value::{Arguments, Closure, Function, Value};
use super::{builtins, compare, index, math, methods, operators, parser};

/// All that an expression can reach outside itself.
pub trait Host {
    /// What a name means where the expression stands, or in a [`Value::Namespace`].
    fn property(&mut self, namespace: Option<usize>, name: &str) -> Result<Option<Value>>;
    /// The error for a name that means nothing there.
    fn unknown(&self, namespace: Option<usize>, name: &str) -> Error;
    /// A member of the module `xacro`.
    fn function(&self, name: &str) -> Option<Value>;
    /// Runs a [`Function::Host`].
    fn call(&mut self, name: &str, arguments: Arguments) -> Result<Value>;
}

pub fn evaluate(heap: &Heap, host: &mut dyn Host, text: &str) -> Result<Value> {
    heap.charge(text.len())?;
    let expression = parser::parse(heap, text)?;
    let locals = Vec::new();
    Evaluator { heap, host, locals }.value(&expression)
}

struct Evaluator<'a> {
    heap: &'a Heap,
    host: &'a mut dyn Host,
    /// The variables of comprehensions and lambdas, with the innermost last.
    locals: Vec<(Rc<str>, Value)>,
}

impl Evaluator<'_> {
    fn value(&mut self, expression: &Expression) -> Result<Value> {
        let heap = self.heap;
        let _level = heap.deeper()?;
        heap.charge(STEP)?;
        match expression {
            Expression::None => Ok(Value::None),
            Expression::Bool(truth) => Ok(Value::Bool(*truth)),
            Expression::Int(number) => Ok(Value::Int(*number)),
            Expression::Float(number) => Ok(Value::Float(*number)),
            Expression::Text(text) => Ok(Value::Text(text.clone())),
            Expression::Name(name) => self.named(name),
            Expression::Sequence(kind, items) => {
                let mut values = Vec::new();
                for item in items {
                    self.add_item(item, &mut values)?;
                }
                heap.sequence(*kind, values)
            }
            Expression::Dict(pairs) => heap.entries(heap.pairs_of(&self.value(pairs)?)?).map(Value::Dict),
            Expression::Starred(_) => bail!("`*` can unpack only into a list or a call"),
            Expression::Unary(operator, operand) => operators::unary(operator, &self.value(operand)?),
            Expression::Arithmetic(first, others) => {
                let mut result = self.value(first)?;
                for (operator, operand) in others {
                    result = operators::binary(heap, &result, operator, &self.value(operand)?)?;
                }
                Ok(result)
            }
            Expression::Comparison(first, others) => self.comparison(first, others).map(Value::Bool),
            Expression::And(operands) => self.first_that_is(false, operands),
            Expression::Or(operands) => self.first_that_is(true, operands),
            Expression::Conditional {
                condition,
                then,
                otherwise,
            } => {
                let holds = self.value(condition)?.is_true();
                self.value(if holds { then } else { otherwise })
            }
            Expression::Suffixed(first, suffixes) => {
                let first = self.value(first)?;
                suffixes
                    .iter()
                    .try_fold(first, |owner, suffix| self.suffixed(&owner, suffix))
            }
            Expression::Comprehension(kind, element, clauses) => {
                let mut values = Vec::new();
                self.comprehend(element, clauses, &mut values)?;
                heap.sequence(*kind, values)
            }
            Expression::Lambda(lambda) => {
                heap.charge_each(self.locals.len() + 2)?;
                let (names, values) = self.locals.iter().cloned().unzip();
                Ok(Value::Closure(Rc::new(Closure {
                    lambda: lambda.clone(),
                    names,
                    values: heap.shared(values)?,
                })))
            }
        }
    }

    fn named(&mut self, name: &str) -> Result<Value> {
        self.heap.charge((self.locals.len() + 1) * (name.len() + 1))?;
        if let Some((_, value)) = self.locals.iter().rfind(|(local, _)| **local == *name) {
            return Ok(value.clone());
        }
        let property = self.host.property(None, name)?;
        // Older versions of xacro had all of these without a prefix.
        let found = property
            .or_else(|| builtins::global(name))
            .or_else(|| builtins::member(name).filter(|_| name != "type"));
        found.ok_or_else(|| self.host.unknown(None, name))
    }

    fn add_item(&mut self, item: &Expression, values: &mut Vec<Value>) -> Result<()> {
        match item {
            Expression::Starred(several) => values.extend(self.heap.items_of(&self.value(several)?)?),
            _ => values.push(self.value(item)?),
        }
        Ok(())
    }

    /// `a < b < c` means `a < b and b < c`.
    fn comparison(&mut self, first: &Expression, others: &[(&str, Expression)]) -> Result<bool> {
        let mut left = self.value(first)?;
        for (operator, operand) in others {
            let right = self.value(operand)?;
            if !compare::holds(self.heap, &left, operator, &right)? {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    /// Or else the last. Those after it are not worked out.
    fn first_that_is(&mut self, truth: bool, operands: &[Expression]) -> Result<Value> {
        let mut value = Value::None;
        for operand in operands {
            value = self.value(operand)?;
            if value.is_true() == truth {
                break;
            }
        }
        Ok(value)
    }

    fn suffixed(&mut self, owner: &Value, suffix: &Suffix) -> Result<Value> {
        let heap = self.heap;
        match suffix {
            Suffix::Member(name) => self.member(owner, name),
            Suffix::Index(index) => index::item(heap, owner, &self.value(index)?),
            Suffix::Slice(parts) => {
                let [start, stop, step] = &**parts;
                index::slice(heap, owner, &[self.value(start)?, self.value(stop)?, self.value(step)?])
            }
            Suffix::Call(written) => {
                let arguments = self.arguments(written)?;
                self.call(owner, arguments)
            }
            Suffix::Method(name, written) => {
                let arguments = self.arguments(written)?;
                if let Value::Module(_) | Value::Namespace(_) = owner {
                    let function = self.member(owner, name)?;
                    return self.call(&function, arguments);
                }
                let mut caller = |function: &Value, values| self.call(function, Arguments::new(values));
                methods::call(heap, owner, name, arguments, &mut caller).map_err(|error| in_call_of(name, error))
            }
        }
    }

    fn member(&mut self, owner: &Value, name: &Rc<str>) -> Result<Value> {
        let found = match owner {
            // What is read from YAML can be reached with dots.
            Value::Dict(entries) => return index::entry(self.heap, entries, &Value::Text(name.clone())),
            Value::Namespace(number) => {
                let property = self.host.property(Some(*number), name)?;
                return property.ok_or_else(|| self.host.unknown(Some(*number), name));
            }
            Value::Module("math") => math::member(name),
            Value::Module("python") => builtins::member(name),
            Value::Module(_) => self.host.function(name),
            _ => None,
        };
        found.ok_or_else(|| Error::new(format_args!("this {} has no member `{name:.40}`", owner.type_name())))
    }

    fn arguments(&mut self, written: &[Argument]) -> Result<Arguments> {
        let mut arguments = Arguments::default();
        for argument in written {
            match argument {
                Argument::Positional(item) => self.add_item(item, &mut arguments.positional)?,
                Argument::Named(name, value) => arguments.named.push((name.clone(), self.value(value)?)),
                Argument::Entries(entries) => {
                    for (name, value) in self.heap.pairs_of(&self.value(entries)?)? {
                        self.heap.charge(name.text()?.len())?;
                        arguments.named.push((name.text()?.into(), value));
                    }
                }
            }
        }
        Ok(arguments)
    }

    fn call(&mut self, function: &Value, arguments: Arguments) -> Result<Value> {
        let heap = self.heap;
        let _level = heap.deeper()?;
        heap.charge(2 * STEP)?;
        match function {
            Value::Function(Function::Host(name)) => self.host.call(name, arguments),
            Value::Function(Function::Math(name)) => {
                math::call(heap, name, arguments).map_err(|error| in_call_of(name, error))
            }
            Value::Function(Function::Builtin(name)) => {
                let mut caller = |function: &Value, values| self.call(function, Arguments::new(values));
                builtins::call(heap, name, arguments, &mut caller).map_err(|error| in_call_of(name, error))
            }
            Value::Closure(closure) => self.call_closure(closure, arguments.all()?),
            _ => Err(function.is_not("a function before `(`")),
        }
    }

    fn call_closure(&mut self, closure: &Closure, values: Vec<Value>) -> Result<Value> {
        let parameters = &closure.lambda.parameters;
        ensure!(
            values.len() == parameters.len(),
            "the lambda takes {} arguments, and not {}",
            parameters.len(),
            values.len()
        );
        self.heap.charge_each(2 * (closure.names.len() + values.len()))?;
        let captured = closure.names.iter().cloned().zip(closure.values.borrow().clone());
        let own = captured.chain(parameters.iter().cloned().zip(values)).collect();
        let callers = std::mem::replace(&mut self.locals, own);
        let result = self.value(&closure.lambda.body);
        self.locals = callers;
        result
    }

    /// Each clause is a loop or a test around those after it.
    fn comprehend(&mut self, element: &Expression, clauses: &[Clause], values: &mut Vec<Value>) -> Result<()> {
        let _level = self.heap.deeper()?;
        match clauses {
            [] => {
                self.heap.charge(STEP)?;
                values.push(self.value(element)?);
            }
            [Clause::If(condition), inner @ ..] => {
                if self.value(condition)?.is_true() {
                    self.comprehend(element, inner, values)?;
                }
            }
            [Clause::For(target, list), inner @ ..] => {
                let outer_locals = self.locals.len();
                for item in self.heap.items_of(&self.value(list)?)? {
                    self.assign(target, item)?;
                    self.comprehend(element, inner, values)?;
                    self.locals.truncate(outer_locals);
                }
            }
        }
        Ok(())
    }

    fn assign(&mut self, target: &Target, value: Value) -> Result<()> {
        match target {
            Target::Name(name) => self.locals.push((name.clone(), value)),
            Target::Several(targets) => {
                let items = self.heap.items_of(&value)?;
                ensure!(
                    items.len() == targets.len(),
                    "expected {} values to unpack, found {}",
                    targets.len(),
                    items.len()
                );
                for (target, item) in targets.iter().zip(items) {
                    self.assign(target, item)?;
                }
            }
        }
        Ok(())
    }
}

/// Names the innermost function that has failed.
fn in_call_of(name: &str, error: Error) -> Error {
    const START: &str = "in `";
    if error.file().is_some() || error.cause().starts_with(START) {
        return error;
    }
    error.within(format_args!("{START}{name:.40}()`"))
}
