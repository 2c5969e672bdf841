//! One error type for all bad input: the file, the place in it, and the cause.

use std::fmt::{self, Display};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The result of anything that can meet bad input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What is wrong, and where. It prints as a compiler's message does, with the line and a caret.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    cause: String,
    file: Option<PathBuf>,
    place: Option<Place>,
    /// The files that led to it, innermost first.
    trail: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    line: usize,
    column: usize,
    before: String,
    after: String,
}

/// How much of a long line is shown on each side of the caret.
const EXCERPT_REACH: usize = 60;

impl Error {
    /// An error with no file yet.
    pub fn new(cause: impl Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), file: None, place: None, trail: Vec::new() }))
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line and column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }

    /// Points at a byte of a file's text. An error from another file keeps its own place, and gains this as its trail.
    pub(crate) fn at(mut self, file: &Path, text: &str, offset: usize) -> Self {
        let (head, tail) = text.split_at(text.floor_char_boundary(offset));
        let line_start = &head[head.rfind('\n').map_or(0, |newline| newline + 1)..];
        let (line, column) = (head.matches('\n').count() + 1, line_start.chars().count() + 1);
        if self.0.file.is_none() {
            let before = line_start.chars().skip(column.saturating_sub(EXCERPT_REACH + 1)).collect();
            let after = tail.chars().take_while(|letter| *letter != '\n').take(EXCERPT_REACH).collect();
            self.0.place = Some(Place { line, column, before, after });
        } else if self.0.trail.len() < 8 {
            self.0.trail.push(format!("{}:{line}:{column}", file.display()));
        }
        self.in_file(file)
    }

    /// Says which part of a file the cause is about.
    pub(crate) fn within(mut self, part: impl Display) -> Self {
        match self.0.file {
            None => self.0.cause = format!("{part}: {}", self.0.cause),
            Some(_) => self.0.trail.push(part.to_string()),
        }
        self
    }

    /// "There is no such `kind`", with the nearest name that there is.
    pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().take(10_000).collect();
        let head = |text: &str| text.chars().take(100).collect::<String>().to_lowercase();
        let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&head(name), &head(other));
        let nearest = known.iter().rev().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0));
        let hint = match nearest {
            None => "there are none".to_owned(),
            Some((score, other)) if score >= 0.5 => format!("did you mean `{other}`?"),
            Some(_) if known.len() <= 24 => format!("the choices are `{}`", known.join("`, `")),
            Some((_, other)) => format!("the nearest is `{other}`"),
        };
        Self::new(format_args!("unknown {kind} `{name}`; {hint}"))
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Details { cause, file, place, trail } = &*self.0;
        if let Some(file) = file {
            let position = place.as_ref().map(|place| format!(":{}:{}", place.line, place.column));
            write!(out, "{}{}: ", printable(&file.to_string_lossy()), position.unwrap_or_default())?;
        }
        write!(out, "{}", printable(cause))?;
        if let Some(Place { line, before, after, .. }) = place {
            let [before, after] = [before, after].map(|part| printable(&part.replace('\t', " ")));
            write!(out, "\n{line:>5} | {before}{after}\n      | {}^", " ".repeat(before.chars().count()))?;
        }
        trail.iter().try_for_each(|step| write!(out, "\n  from {}", printable(step)))
    }
}

impl std::error::Error for Error {}

/// Escapes control characters, so that a name from a file cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(letter.escape_default());
        } else {
            safe.push(letter);
        }
    }
    safe
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub(crate) fn say(kind: &str, message: impl Display) {
    let _nowhere_left_to_say_it = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Returns an [`Error`] with a formatted cause.
macro_rules! bail {
    ($($cause:tt)+) => { return Err($crate::error::Error::new(format_args!($($cause)+))) };
}

/// Returns an [`Error`] unless a condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($holds:expr, $($cause:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $crate::error::bail!($($cause)+)
        }
    };
}

pub(crate) use {bail, ensure};
