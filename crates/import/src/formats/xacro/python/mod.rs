//! The Python expressions that xacro writes inside `${..}`.
//!
//! Text becomes tokens in `lexer`, a tree in `parser` and a [`Value`] in `evaluate`. An expression can only compute: no
//! value leads to a file, a module or a class. Its time and memory are paid for from the [`Heap`]'s allowance.

mod builtins;
mod compare;
mod evaluate;
mod format;
mod heap;
mod index;
mod lexer;
mod math;
mod methods;
mod operators;
mod parser;
mod print;
mod strings;
mod syntax;
mod value;

pub(super) use builtins::{global, parse_float, parse_int};
pub(super) use evaluate::{Host, evaluate};
pub(super) use heap::{Heap, STEP};
pub(super) use lexer::is_name;
pub(super) use print::text_of;
pub(super) use value::{Arguments, Function, Value};
