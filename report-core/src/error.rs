//! The one error type.

use std::{convert::Infallible, error::Error as StdError, fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run or a walk stopped. Its text names the place and, where there is one, the mend.
///
/// ```
/// # use report_core::{ErrorKind, prelude::*};
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # #[cfg(feature = "csv")] {
/// # #[derive(Record)]
/// # struct Sale { city: String, units: u32 }
/// std::fs::write("sales.csv", "city,units\nTroy,2\nReno,many\n")?;
///
/// let error = for_each!(DataFile<Sale> _sale in "sales.csv", {}).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.position().and_then(|place| place.line), Some(3));
/// # }
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    position: Option<Position>,
    message: String,
    cause: Option<Box<dyn StdError + Send + Sync>>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or stream could not be opened, read or written.
    Io,
    /// The data is malformed, ambiguous, or does not fit the record.
    Input,
    /// A database refused a query, or the connection failed.
    Database,
    /// Rows that were said to be sorted are not.
    Order,
    /// A total cannot be given exactly.
    Total,
    /// The report does not fit its page, or the format cannot hold it.
    Output,
    /// An option, filter, mask or parameter is wrong.
    Usage,
    /// A handler or a user's own source failed.
    Other,
    /// A [strict](crate::Options::strict) run had a warning.
    Warning,
}

/// Where in the input an [`Error`] arose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The file or table.
    pub source: Option<String>,
    /// The line of a text file, from 1.
    pub line: Option<u64>,
    /// The row of a source that has no lines, from 1.
    pub row: Option<u64>,
    /// The column's name.
    pub column: Option<String>,
}

impl Error {
    /// Wraps any other error or a message, as from a handler or a user's own source.
    ///
    /// ```
    /// # use report_core::{Error, prelude::*};
    /// # use std::num::ParseIntError;
    /// report!(
    ///     struct Parsed {},
    ///     main_file = &'static str,
    ///     on_body = |out, at| {
    ///         let number: u32 = at.row.parse().map_err(Error::other)?;
    ///         out.text(number);
    ///     },
    /// );
    ///
    /// let error = Parsed.to_text(["seven"]).unwrap_err();
    /// assert!(error.downcast_ref::<ParseIntError>().is_some());
    /// ```
    pub fn other(error: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        match error.into().downcast::<Self>() {
            Ok(ours) => *ours,
            Err(cause) => Self::new(ErrorKind::Other, &cause).caused_by(cause),
        }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The place in the input, where the error has one.
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref()
    }

    /// The error that this one wraps, if it is an `E`.
    pub fn downcast_ref<E: StdError + 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.downcast_ref()
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, position: None, message: message.to_string(), cause: None }))
    }

    #[cold]
    pub(crate) fn usage(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// `attempt` completes "cannot ...", as in "open sales.csv".
    #[cold]
    pub(crate) fn io(attempt: impl fmt::Display, error: io::Error) -> Self {
        Self::new(ErrorKind::Io, format_args!("cannot {attempt}: {error}")).caused_by(error)
    }

    pub(crate) fn caused_by(mut self, cause: impl Into<Box<dyn StdError + Send + Sync>>) -> Self {
        self.0.cause = Some(cause.into());
        self
    }

    /// Keeps a position that the error already has: the first is the most exact.
    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position.get_or_insert(position);
        self
    }

    /// Puts `subject` and a colon before the message.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            self.source.clone(),
            self.line.map(|line| format!("line {line}")),
            self.row.map(|row| format!("row {row}")),
            self.column.as_ref().map(|column| format!("column `{column}`")),
        ];
        Printable(&parts.into_iter().flatten().collect::<Vec<_>>().join(", ")).fmt(f)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = &self.0.position {
            write!(f, "{position}: ")?;
        }
        Printable(&self.0.message).fmt(f)
    }
}

/// Messages quote the data, which must not drive the reader's terminal.
pub(crate) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            c if c.is_control() && c != '\n' => write!(f, "{}", c.escape_default()),
            c => write!(f, "{c}"),
        })
    }
}

/// The same as `Display`, because `main` prints its error this way.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl StdError for Error {
    /// The message already holds the wrapped error's, so the chain goes on from its source.
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.cause.as_ref()?.source()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, &error).caused_by(error)
    }
}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}
