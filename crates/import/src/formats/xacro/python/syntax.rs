//! The tree of an expression.

use std::rc::Rc;

/// What holds several values in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    List,
    Tuple,
    Set,
}

/// A row of operators, such as `a + b - c`, is one node. So only brackets make the tree deep.
pub enum Expression {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Rc<str>),
    Name(Rc<str>),
    Sequence(Kind, Vec<Expression>),
    /// Its items are tuples of a key and a value.
    Dict(Box<Expression>),
    /// `*items`, among the items of a list or the arguments of a call.
    Starred(Box<Expression>),
    Unary(&'static str, Box<Expression>),
    Arithmetic(Box<Expression>, Vec<(&'static str, Expression)>),
    Comparison(Box<Expression>, Vec<(&'static str, Expression)>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Conditional {
        condition: Box<Expression>,
        then: Box<Expression>,
        otherwise: Box<Expression>,
    },
    Suffixed(Box<Expression>, Vec<Suffix>),
    Comprehension(Kind, Box<Expression>, Vec<Clause>),
    Lambda(Rc<Lambda>),
}

pub enum Suffix {
    Member(Rc<str>),
    Index(Expression),
    /// The start, the stop and the step.
    Slice(Box<[Expression; 3]>),
    Call(Vec<Argument>),
    Method(Rc<str>, Vec<Argument>),
}

pub enum Argument {
    Positional(Expression),
    Named(Rc<str>, Expression),
    /// `**entries`
    Entries(Expression),
}

pub enum Clause {
    For(Target, Expression),
    If(Expression),
}

/// What stands between `for` and `in`.
pub enum Target {
    Name(Rc<str>),
    Several(Vec<Target>),
}

pub struct Lambda {
    pub parameters: Vec<Rc<str>>,
    pub body: Expression,
}
