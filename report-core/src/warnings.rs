//! Doubts about the data that do not stop a run.
//!
//! A run collects its warnings for its summary. A loop has no summary, so its warnings go to
//! standard error, where a doubtful figure is at least not silent.

use crate::error::Printable;
use std::{
    fmt::Display,
    io::Write,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// A child report may read another file for each parent, and the warnings must not pile up.
const MAX_WARNINGS: usize = 100;

/// What a warning is about. See [`Summary::warning_kinds`](crate::Summary::warning_kinds).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Two groups look like one, as `UK` and `uk ` do.
    SimilarKeys,
    /// A sum includes values that `hide_repeats` leaves blank.
    HiddenValues,
    /// A file's row may be one of totals, and was read as data or left out.
    TotalsRow,
    /// A cell may mean something else than it was read as.
    DoubtfulValue,
    /// A file's encoding had to be guessed.
    Encoding,
    /// A part of the input was not read, or may be missing.
    IncompleteInput,
    /// A connection is less safe than it could be, or one of its files was not used.
    Connection,
    /// A database's totals could not be used, so its rows were read. The figures are right.
    SlowSummary,
    /// No font has one of the characters.
    MissingCharacter,
    /// Something does not fit the paper as it was declared.
    PageFit,
    /// The format cannot hold something, so that was left out or written in another way.
    FormatLimit,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Warning {
    pub kind: WarningKind,
    pub text: String,
}

impl WarningKind {
    pub(crate) fn saying(self, text: impl Display) -> Warning {
        Warning { kind: self, text: Printable(&text.to_string()).to_string() }
    }
}

/// Clones share one list, so a source may warn from the thread that reads it.
#[derive(Clone)]
pub(crate) struct Warnings {
    given: Arc<Mutex<Vec<Warning>>>,
    audience: Audience,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Audience {
    Summary,
    StandardError,
}

impl Warnings {
    pub fn for_summary() -> Self {
        Self { given: Arc::default(), audience: Audience::Summary }
    }

    pub fn for_standard_error() -> Self {
        Self { given: Arc::default(), audience: Audience::StandardError }
    }

    #[cold]
    pub fn add(&self, kind: WarningKind, text: impl Display) {
        self.push(kind.saying(text));
    }

    /// Gives a warning, unless it has been given already. The first of each kind always has room.
    pub fn push(&self, mut warning: Warning) {
        let mut given = self.lock();
        let is_given = |warning: &Warning| given.iter().any(|other| other.text == warning.text);
        if is_given(&warning) {
            return;
        }
        if given.len() >= MAX_WARNINGS && given.iter().any(|other| other.kind == warning.kind) {
            warning.text = format!("there are more warnings than these {MAX_WARNINGS}");
            if is_given(&warning) {
                return;
            }
        }
        if self.audience == Audience::StandardError {
            // If standard error is closed, there is nobody left to tell.
            writeln!(std::io::stderr(), "warning: {}", warning.text).ok();
        }
        given.push(warning);
    }

    pub fn to_vec(&self) -> Vec<Warning> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Warning>> {
        self.given.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
