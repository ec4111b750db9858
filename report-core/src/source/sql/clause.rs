//! A `WHERE` clause: tests that must all hold, each a list of alternatives.
//!
//! Tests on one column share the alternatives that let odd rows through. A database finds no range
//! in `(x >= 1 OR x IS NULL) AND (x <= 9 OR x IS NULL)`, so that is written as its equal,
//! `(x >= 1 AND x <= 9) OR x IS NULL`.

use itertools::Itertools;

#[derive(Clone, Default)]
pub(super) struct Clause(Vec<Vec<String>>);

impl Clause {
    pub fn add(&mut self, test: Vec<String>) {
        let is_shared = |alternative: &String| test.contains(alternative);
        let Some(earlier) = self.0.iter_mut().find(|earlier| earlier.iter().any(is_shared)) else {
            return self.0.push(test);
        };
        let (shared, first): (Vec<_>, Vec<_>) = earlier.drain(..).partition(is_shared);
        let second = test.into_iter().filter(|it| !shared.contains(it)).collect_vec();
        // A side that can never hold is still written, since every bound value must be in the SQL.
        if !first.is_empty() || !second.is_empty() {
            earlier.push(format!("({} AND {})", any(&first), any(&second)));
        }
        earlier.extend(shared);
    }

    /// Adds a test that shares nothing.
    pub fn add_alone(&mut self, test: Vec<String>) {
        self.0.push(test);
    }

    /// Nothing, if there are no tests.
    pub fn sql(&self) -> String {
        match self.0.iter().map(|test| any(test)).join("\n  AND ") {
            tests if tests.is_empty() => tests,
            tests => format!("\nWHERE {tests}"),
        }
    }
}

pub(super) fn any(alternatives: &[String]) -> String {
    match alternatives {
        [] => "1 = 0".into(),
        [only] => only.clone(),
        _ => format!("({})", alternatives.join(" OR ")),
    }
}
