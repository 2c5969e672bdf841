//! One error type for all bad input: the file, the place in it, and the cause.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything that can meet bad input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of an [`Error`], for a program that treats some differently from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A function was given a value that it cannot use.
    InvalidArgument,
    /// No node, joint, camera, clip or built-in scene has this name. [`Error::subject`] is the name.
    UnknownName,
    /// More than one thing answers to this name. [`Error::subject`] is the name.
    AmbiguousName,
    /// A file is not there.
    FileNotFound,
    /// A file in a ROS package is not there. [`Error::subject`] is the package.
    PackageNotFound,
    /// A file is there but cannot be read, or cannot be written.
    Io,
    /// A file breaks the rules of its format.
    Malformed,
    /// A file is of a format, or uses a part of one, that is not read.
    Unsupported,
    /// Something is larger than one of the [`limits`](crate::limits).
    LimitExceeded,
    /// A xacro file needs an argument that was not given. [`Error::subject`] is its name.
    MissingArgument,
    /// Angles with no unit were read as degrees, but look like radians.
    DoubtfulUnit,
    /// There is no display, so there can be no window.
    NoDisplay,
    /// The window has failed.
    Window,
    /// Something is within the limits, but the memory for it cannot be had.
    OutOfMemory,
}

/// What is wrong, and where. It prints as a compiler's message does, with the line and a caret.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    subject: Option<String>,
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
/// How many of the files that led to an error are named.
const LONGEST_TRAIL: usize = 8;

// What is offered in place of an unknown name.
const MOST_NAMES_COMPARED: usize = 10_000;
const MOST_LETTERS_COMPARED: usize = 100;
/// From this likeness on, where 1 is the same, a name counts as a slip for another.
const LIKELY_SLIP: f64 = 0.5;
const MOST_CHOICES_LISTED: usize = 24;

impl Error {
    /// An error with no file yet, of the kind [`ErrorKind::InvalidArgument`].
    pub fn new(cause: impl Display) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::InvalidArgument,
            subject: None,
            cause: cause.to_string(),
            file: None,
            place: None,
            trail: Vec::new(),
        }))
    }

    /// The same error, of another kind.
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// What sort of thing is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether it stops a whole load, where a flaw would cost one part only.
    #[doc(hidden)]
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind(), ErrorKind::LimitExceeded | ErrorKind::OutOfMemory)
    }

    /// The name that the error is about, for the kinds that have one.
    pub fn subject(&self) -> Option<&str> {
        self.0.subject.as_deref()
    }

    #[doc(hidden)]
    pub fn about(mut self, subject: &str) -> Self {
        self.0.subject = Some(subject.to_owned());
        self
    }

    /// Lays the blame on a file's contents: a bad value or name in a file is no fault of the caller's.
    #[doc(hidden)]
    pub fn in_contents_of(self, file: &Path) -> Self {
        match self.kind() {
            ErrorKind::InvalidArgument => self.with_kind(ErrorKind::Malformed).in_file(file),
            _ => self.in_file(file),
        }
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

    /// Points at a byte of a file's text, which is at this line and column. An error from another file keeps its own
    /// place, and gains this as its trail.
    #[doc(hidden)]
    pub fn at(mut self, file: &Path, text: &str, offset: usize, (line, column): (usize, usize)) -> Self {
        let (head, tail) = text.split_at(text.floor_char_boundary(offset));
        if self.0.file.is_none() {
            let shown = head.chars().rev().take((column - 1).min(EXCERPT_REACH));
            let before = head[head.len() - shown.map(char::len_utf8).sum::<usize>()..].to_owned();
            let after = tail
                .chars()
                .take_while(|letter| *letter != '\n')
                .take(EXCERPT_REACH)
                .collect();
            self.0.place = Some(Place {
                line,
                column,
                before,
                after,
            });
        } else if self.0.trail.len() < LONGEST_TRAIL {
            self.0.trail.push(format!("{}:{line}:{column}", file.display()));
        }
        if matches!(self.kind(), ErrorKind::UnknownName | ErrorKind::AmbiguousName) {
            self.0.kind = ErrorKind::Malformed;
        }
        self.in_contents_of(file)
    }

    /// Says which part of a file the cause is about.
    #[doc(hidden)]
    pub fn within(mut self, part: impl Display) -> Self {
        match self.0.file {
            None => self.0.cause = format!("{part}: {}", self.0.cause),
            Some(_) => self.0.trail.push(part.to_string()),
        }
        self
    }

    /// Adds to the cause, and keeps the place.
    #[doc(hidden)]
    pub fn followed_by(mut self, remark: impl Display) -> Self {
        self.0.cause = format!("{} ({remark})", self.0.cause);
        self
    }

    /// [`unknown`](Self::unknown), for a word that a file's format does not have.
    #[doc(hidden)]
    pub fn unknown_word<'a>(kind: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self::unknown(kind, word, known).with_kind(ErrorKind::Malformed)
    }

    /// "There is no such `kind`", with the nearest name that there is.
    #[doc(hidden)]
    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self::unknown_among(kind, name, &mut known.into_iter())
    }

    /// It is not generic, so that it is compiled once and not for each caller.
    fn unknown_among(kind: &str, name: &str, known: &mut dyn Iterator<Item = &str>) -> Self {
        let known: Vec<&str> = known.take(MOST_NAMES_COMPARED).collect();
        let head = |text: &str| {
            text.chars()
                .take(MOST_LETTERS_COMPARED)
                .collect::<String>()
                .to_lowercase()
        };
        let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&head(name), &head(other));
        let nearest = known
            .iter()
            .rev()
            .map(|other| (likeness(other), other))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let hint = match nearest {
            None => "there are none".to_owned(),
            Some((score, other)) if score >= LIKELY_SLIP => format!("did you mean `{other}`?"),
            Some(_) if known.len() <= MOST_CHOICES_LISTED => format!("the choices are `{}`", known.join("`, `")),
            Some((_, other)) => format!("the nearest is `{other}`"),
        };
        Self::new(format_args!("unknown {kind} `{name}`; {hint}"))
            .with_kind(ErrorKind::UnknownName)
            .about(name)
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Details {
            cause,
            file,
            place,
            trail,
            ..
        } = &*self.0;
        if let Some(file) = file {
            let position = place.as_ref().map(|place| format!(":{}:{}", place.line, place.column));
            write!(
                out,
                "{}{}: ",
                printable(&file.to_string_lossy()),
                position.unwrap_or_default()
            )?;
        }
        write!(out, "{}", printable(cause))?;
        if let Some(Place {
            line, before, after, ..
        }) = place
        {
            let [before, after] = [before, after].map(|part| printable(&part.replace('\t', " ")));
            write!(
                out,
                "\n{line:>5} | {before}{after}\n      | {}^",
                " ".repeat(before.chars().count())
            )?;
        }
        for step in trail {
            write!(out, "\n  from {}", printable(step))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Escapes control characters, so that a name from a file cannot drive the terminal.
pub fn printable(text: &str) -> String {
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

/// Returns an [`Error`] with a formatted cause. An [`ErrorKind`] and a colon may stand before that.
#[doc(hidden)]
#[macro_export]
macro_rules! bail {
    ($kind:ident: $($cause:tt)+) => {
        return Err($crate::error::Error::new(format_args!($($cause)+)).with_kind($crate::error::ErrorKind::$kind))
    };
    ($($cause:tt)+) => { return Err($crate::error::Error::new(format_args!($($cause)+))) };
}

/// Returns an [`Error`] unless a condition holds. A comparison with NaN does not hold.
#[doc(hidden)]
#[macro_export]
macro_rules! ensure {
    ($holds:expr, $($cause:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $crate::error::bail!($($cause)+)
        }
    };
}

#[doc(hidden)]
pub use bail;
#[doc(hidden)]
pub use ensure;
