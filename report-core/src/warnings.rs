//! Doubts about the data that do not stop a run.
//!
//! A run collects its warnings for its summary. A loop has no summary, so its warnings go to
//! standard error, where a doubtful figure is at least not silent.

use std::{
    io::Write,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// A child report may read another file for each parent, and the warnings must not pile up.
const MAX_WARNINGS: usize = 100;

/// Clones share one list, so a source may warn from the thread that reads it.
#[derive(Clone)]
pub(crate) struct Warnings {
    given: Arc<Mutex<Vec<String>>>,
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

    /// Gives a warning, unless it has been given already.
    #[cold]
    pub fn add(&self, warning: impl std::fmt::Display) {
        let warning = crate::error::Printable(&warning.to_string()).to_string();
        let mut given = self.lock();
        if given.len() > MAX_WARNINGS || given.contains(&warning) {
            return;
        }
        let warning = match given.len() {
            MAX_WARNINGS => format!("there are more warnings than these {MAX_WARNINGS}"),
            _ => warning,
        };
        if self.audience == Audience::StandardError {
            // If standard error is closed, there is nobody left to tell.
            writeln!(std::io::stderr(), "warning: {warning}").ok();
        }
        given.push(warning);
    }

    pub fn to_vec(&self) -> Vec<String> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.given.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
