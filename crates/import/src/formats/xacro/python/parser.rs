//! From tokens to a tree, by recursive descent. The functions are in the order of Python's precedence, loosest first.

use std::rc::Rc;

use armillary_core::error::{Error, Result};

use super::heap::{Heap, STEP};
use super::lexer::{Token, next_token};
use super::syntax::{Argument, Clause, Expression, Kind, Lambda, Suffix, Target};

/// The operators of two operands, from those that bind loosest to those that bind tightest.
const LEVELS: [&[&str]; 6] = [
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "//", "%"],
];
const COMPARISONS: [&str; 9] = ["<", ">", "<=", ">=", "==", "!=", "in", "not", "is"];
/// What may follow the last item of a list.
const CLOSERS: [&str; 3] = [")", "]", "}"];

pub(super) fn parse(heap: &Heap, mut text: &str) -> Result<Expression> {
    let token = next_token(&mut text)?;
    let mut parser = Parser {
        heap,
        token,
        rest: text,
    };
    let expression = parser.tuple_or_one()?;
    if parser.token != Token::End {
        return Err(parser.expected("an operator"));
    }
    Ok(expression)
}

struct Parser<'a> {
    heap: &'a Heap,
    /// The next token, and the text after it.
    token: Token,
    rest: &'a str,
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<Token> {
        // A token becomes about one node of the tree.
        self.heap.charge(2 * STEP)?;
        let next = next_token(&mut self.rest)?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn is_at(&self, marks: &[&str]) -> bool {
        matches!(self.token, Token::Mark(mark) if marks.contains(&mark))
    }

    /// Takes the next token if it is one of these.
    fn take_any(&mut self, marks: &[&str]) -> Result<Option<&'static str>> {
        match self.token {
            Token::Mark(mark) if marks.contains(&mark) => self.advance().map(|_| Some(mark)),
            _ => Ok(None),
        }
    }

    fn take(&mut self, mark: &str) -> Result<bool> {
        Ok(self.take_any(&[mark])?.is_some())
    }

    fn require(&mut self, mark: &str) -> Result<()> {
        if self.take(mark)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    fn expected(&self, wanted: &str) -> Error {
        let found = match &self.token {
            Token::Int(_) | Token::Float(_) => "a number".to_owned(),
            Token::Text(_) => "a string".to_owned(),
            Token::Name(name) => format!("`{name:.40}`"),
            Token::Mark(mark) => format!("`{mark}`"),
            Token::End => "the end".to_owned(),
        };
        Error::new(format_args!("expected {wanted}, found {found}"))
    }

    fn name(&mut self) -> Result<Rc<str>> {
        let Token::Name(name) = self.token.clone() else {
            return Err(self.expected("a name"));
        };
        self.advance()?;
        Ok(name)
    }

    /// The items that follow `first`, each after a comma.
    fn items(&mut self, first: Expression, item: fn(&mut Self) -> Result<Expression>) -> Result<Vec<Expression>> {
        let mut items = vec![first];
        while self.take(",")? && !self.is_at(&CLOSERS) && self.token != Token::End {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn tuple_or_one(&mut self) -> Result<Expression> {
        let first = self.item()?;
        if self.is_at(&["for"]) {
            return self.comprehension(Kind::List, first);
        }
        if !self.is_at(&[","]) {
            return Ok(first);
        }
        Ok(Expression::Sequence(Kind::Tuple, self.items(first, Self::item)?))
    }

    fn item(&mut self) -> Result<Expression> {
        if self.take("*")? {
            return Ok(Expression::Starred(Box::new(self.expression()?)));
        }
        self.expression()
    }

    fn expression(&mut self) -> Result<Expression> {
        let _level = self.heap.deeper()?;
        if self.take("lambda")? {
            return self.lambda();
        }
        let then = self.or()?;
        if !self.take("if")? {
            return Ok(then);
        }
        let condition = self.or()?;
        self.require("else")?;
        Ok(Expression::Conditional {
            condition: Box::new(condition),
            then: Box::new(then),
            otherwise: Box::new(self.expression()?),
        })
    }

    fn lambda(&mut self) -> Result<Expression> {
        let mut parameters = Vec::new();
        while !self.take(":")? {
            parameters.push(self.name()?);
            self.take(",")?;
        }
        let body = self.expression()?;
        Ok(Expression::Lambda(Rc::new(Lambda { parameters, body })))
    }

    fn or(&mut self) -> Result<Expression> {
        self.joined("or", Self::and, Expression::Or)
    }

    fn and(&mut self) -> Result<Expression> {
        self.joined("and", Self::not, Expression::And)
    }

    fn joined(
        &mut self,
        word: &str,
        operand: fn(&mut Self) -> Result<Expression>,
        join: fn(Vec<Expression>) -> Expression,
    ) -> Result<Expression> {
        let first = operand(self)?;
        if !self.is_at(&[word]) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.take(word)? {
            operands.push(operand(self)?);
        }
        Ok(join(operands))
    }

    fn not(&mut self) -> Result<Expression> {
        let _level = self.heap.deeper()?;
        if self.take("not")? {
            return Ok(Expression::Unary("not", Box::new(self.not()?)));
        }
        self.comparison()
    }

    fn comparison(&mut self) -> Result<Expression> {
        let first = self.arithmetic(0)?;
        let mut others = Vec::new();
        while let Some(mut operator) = self.take_any(&COMPARISONS)? {
            if operator == "not" {
                self.require("in")?;
                operator = "not in";
            } else if operator == "is" && self.take("not")? {
                operator = "is not";
            }
            others.push((operator, self.arithmetic(0)?));
        }
        if others.is_empty() {
            return Ok(first);
        }
        Ok(Expression::Comparison(Box::new(first), others))
    }

    fn arithmetic(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else {
            return self.unary();
        };
        let first = self.arithmetic(level + 1)?;
        let mut others = Vec::new();
        while let Some(operator) = self.take_any(operators)? {
            others.push((operator, self.arithmetic(level + 1)?));
        }
        if others.is_empty() {
            return Ok(first);
        }
        Ok(Expression::Arithmetic(Box::new(first), others))
    }

    /// A power binds tighter than a sign on its left, and looser than one on its right.
    fn unary(&mut self) -> Result<Expression> {
        let _level = self.heap.deeper()?;
        if let Some(sign) = self.take_any(&["-", "+", "~"])? {
            return Ok(Expression::Unary(sign, Box::new(self.unary()?)));
        }
        let base = self.suffixed()?;
        if !self.take("**")? {
            return Ok(base);
        }
        Ok(Expression::Arithmetic(Box::new(base), vec![("**", self.unary()?)]))
    }

    fn suffixed(&mut self) -> Result<Expression> {
        let atom = self.atom()?;
        let mut suffixes = Vec::new();
        while let Some(opener) = self.take_any(&[".", "[", "("])? {
            suffixes.push(match opener {
                "." => self.member()?,
                "[" => self.subscript()?,
                _ => Suffix::Call(self.arguments()?),
            });
        }
        if suffixes.is_empty() {
            return Ok(atom);
        }
        Ok(Expression::Suffixed(Box::new(atom), suffixes))
    }

    fn member(&mut self) -> Result<Suffix> {
        let name = self.name()?;
        if self.take("(")? {
            return Ok(Suffix::Method(name, self.arguments()?));
        }
        Ok(Suffix::Member(name))
    }

    fn subscript(&mut self) -> Result<Suffix> {
        let mut parts = [Expression::None, Expression::None, Expression::None];
        if !self.is_at(&[":"]) {
            parts[0] = self.tuple_or_one()?;
        }
        let is_slice = self.is_at(&[":"]);
        for part in &mut parts[1..] {
            if self.take(":")? && !self.is_at(&[":", "]"]) {
                *part = self.expression()?;
            }
        }
        self.require("]")?;
        if is_slice {
            return Ok(Suffix::Slice(Box::new(parts)));
        }
        let [index, ..] = parts;
        Ok(Suffix::Index(index))
    }

    fn arguments(&mut self) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        while !self.is_at(&[")"]) {
            arguments.push(self.argument()?);
            if !self.take(",")? {
                break;
            }
        }
        self.require(")")?;
        Ok(arguments)
    }

    fn argument(&mut self) -> Result<Argument> {
        if self.take("**")? {
            return Ok(Argument::Entries(self.expression()?));
        }
        let item = self.item()?;
        if let Expression::Name(name) = &item
            && self.take("=")?
        {
            return Ok(Argument::Named(name.clone(), self.expression()?));
        }
        if self.is_at(&["for"]) {
            return Ok(Argument::Positional(self.comprehension(Kind::List, item)?));
        }
        Ok(Argument::Positional(item))
    }

    fn atom(&mut self) -> Result<Expression> {
        if let Some(opener) = self.take_any(&["(", "[", "{"])? {
            return self.bracketed(opener);
        }
        let atom = match &self.token {
            Token::Int(number) => Expression::Int(*number),
            Token::Float(number) => Expression::Float(*number),
            Token::Name(name) => Expression::Name(name.clone()),
            Token::Text(_) => return self.strings(),
            Token::Mark("None") => Expression::None,
            Token::Mark("True") => Expression::Bool(true),
            Token::Mark("False") => Expression::Bool(false),
            Token::Mark(_) | Token::End => return Err(self.expected("a value")),
        };
        self.advance()?;
        Ok(atom)
    }

    /// Strings that stand side by side are one.
    fn strings(&mut self) -> Result<Expression> {
        let mut joined = String::new();
        while let Token::Text(text) = &self.token {
            joined.push_str(text);
            self.advance()?;
        }
        Ok(Expression::Text(joined.into()))
    }

    fn bracketed(&mut self, opener: &str) -> Result<Expression> {
        let (kind, closer) = match opener {
            "(" => (Kind::Tuple, ")"),
            "[" => (Kind::List, "]"),
            _ => (Kind::Set, "}"),
        };
        let mut is_dict = kind == Kind::Set;
        let inside = if self.is_at(&[closer]) {
            Expression::Sequence(kind, Vec::new())
        } else if kind == Kind::Tuple {
            self.tuple_or_one()?
        } else {
            let first = self.item()?;
            is_dict &= self.is_at(&[":"]);
            if is_dict {
                let entry = self.entry_of(first)?;
                self.listing(Kind::List, entry, Self::entry)?
            } else {
                self.listing(kind, first, Self::item)?
            }
        };
        self.require(closer)?;
        Ok(if is_dict {
            Expression::Dict(Box::new(inside))
        } else {
            inside
        })
    }

    fn listing(
        &mut self,
        kind: Kind,
        first: Expression,
        item: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        if self.is_at(&["for"]) {
            return self.comprehension(kind, first);
        }
        Ok(Expression::Sequence(kind, self.items(first, item)?))
    }

    fn entry(&mut self) -> Result<Expression> {
        let key = self.expression()?;
        self.entry_of(key)
    }

    fn entry_of(&mut self, key: Expression) -> Result<Expression> {
        self.require(":")?;
        Ok(Expression::Sequence(Kind::Tuple, vec![key, self.expression()?]))
    }

    fn comprehension(&mut self, kind: Kind, element: Expression) -> Result<Expression> {
        let mut clauses = Vec::new();
        while let Some(word) = self.take_any(&["for", "if"])? {
            if word == "if" {
                clauses.push(Clause::If(self.or()?));
            } else {
                let target = self.targets()?;
                self.require("in")?;
                clauses.push(Clause::For(target, self.or()?));
            }
        }
        Ok(Expression::Comprehension(kind, Box::new(element), clauses))
    }

    fn targets(&mut self) -> Result<Target> {
        let _level = self.heap.deeper()?;
        let first = self.target()?;
        if !self.is_at(&[","]) {
            return Ok(first);
        }
        let mut targets = vec![first];
        while self.take(",")? && !self.is_at(&["in", ")"]) {
            targets.push(self.target()?);
        }
        Ok(Target::Several(targets))
    }

    fn target(&mut self) -> Result<Target> {
        if !self.take("(")? {
            return Ok(Target::Name(self.name()?));
        }
        let targets = self.targets()?;
        self.require(")")?;
        Ok(targets)
    }
}
