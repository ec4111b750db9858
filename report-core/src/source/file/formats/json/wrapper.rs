//! Finding the array of rows in a wrapper such as `{"data": [...]}`.
//!
//! Its arrays are chosen among as a workbook's sheets are. One in a nested object is named by its
//! keys, as in `result.trades`, and is taken only if none nearer the top has the columns.

use super::{Job, fields_named, members::members};
use crate::{
    error::{Error, Result},
    record::{
        FieldInfo,
        binding::{asks_for_columns, bind},
    },
    source::file::{
        formats::{HOW_TO_CHOOSE, is_alike, listed},
        input_error,
        raw::COLUMN_LIMIT,
    },
};
use itertools::Itertools;
use serde_json::value::RawValue;
use std::{collections::BTreeSet, ops::Range};

/// How many objects deep an array is looked for.
const DEPTH_LIMIT: usize = 8;
/// How much of a name is kept.
const NAME_LIMIT: usize = 256;
/// How many arrays a message gives the reasons for.
const REASONS: usize = 5;

/// Whether the outer object has a key of any field, and so may be a faulty row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outer {
    LikeRow,
    Unlike,
}

/// An array of objects, or an empty one.
struct RowArray<'a> {
    name: String,
    depth: usize,
    text: &'a str,
}

/// Where the rows are in `object`. `None` if it is no wrapper.
pub(super) fn find_rows(object: &str, outer: Outer, job: &Job<'_>) -> Result<Option<Range<usize>>> {
    let mut arrays = Vec::new();
    gather(object, "", 0, &mut arrays);
    let chosen = match &job.options.sheet {
        Some(wanted) => Some(named(&arrays, wanted, job)?),
        None => choose(&arrays, outer, job)?,
    };
    Ok(chosen.map(|array| {
        let start = array.text.as_ptr().addr() - object.as_ptr().addr();
        start..start + array.text.len()
    }))
}

fn gather<'a>(object: &'a str, prefix: &str, depth: usize, arrays: &mut Vec<RowArray<'a>>) {
    // The object was parsed once already, so this cannot fail.
    members(object, |key, text| {
        let name = || format!("{:.NAME_LIMIT$}", format!("{prefix}{key}"));
        let inside = text.strip_prefix('[').map(str::trim_ascii_start);
        if inside.is_some_and(|inside| inside.starts_with(['{', ']'])) {
            if depth == 0 || arrays.len() < COLUMN_LIMIT {
                arrays.push(RowArray { name: name(), depth, text });
            }
        } else if text.starts_with('{') && depth < DEPTH_LIMIT {
            gather(text, &(name() + "."), depth + 1, arrays);
        }
    })
    .ok();
}

fn named<'a>(arrays: &'a [RowArray<'a>], wanted: &str, job: &Job<'_>) -> Result<&'a RowArray<'a>> {
    let exact = arrays.iter().find(|array| array.name == wanted);
    exact.or_else(|| arrays.iter().find(|array| is_alike(&array.name, wanted))).ok_or_else(|| {
        if arrays.is_empty() {
            return has_no_names(job);
        }
        let names = listed(arrays.iter().map(|array| &*array.name));
        input_error(&job.name, None, format!("no array is named `{wanted}`; there are {names}"))
    })
}

pub(super) fn has_no_names(job: &Job<'_>) -> Error {
    let message = "a sheet was named, but this JSON is not one object with arrays of rows in it";
    input_error(&job.name, None, message)
}

fn choose<'a>(
    arrays: &'a [RowArray<'a>],
    outer: Outer,
    job: &Job<'_>,
) -> Result<Option<&'a RowArray<'a>>> {
    let refuse = |message: String| Err(input_error(&job.name, None, message));
    let filled = arrays.iter().filter(|array| !array.is_empty()).collect_vec();
    if let [only @ RowArray { depth: 0, .. }] = filled[..] {
        return Ok(Some(only));
    }
    let fitting = filled.iter().copied().filter(|array| array.has_columns(job.fields));
    match fitting.min_set_by_key(|array| array.depth)[..] {
        [] => {}
        [only] => return Ok(Some(only)),
        ref several => {
            let names = listed(several.iter().map(|array| &*array.name));
            return refuse(format!("the arrays {names} all have the columns; {HOW_TO_CHOOSE}"));
        }
    }
    // None fits. An array that stands alone is still read, to give no rows or say what it lacks.
    let top = arrays.iter().filter(|array| array.depth == 0).collect_vec();
    let filled_top = top.iter().copied().filter(|array| !array.is_empty()).collect_vec();
    match (&top[..], &filled_top[..]) {
        ([only], _) | (_, [only]) => Ok(Some(only)),
        (_, []) if outer == Outer::LikeRow => Ok(None),
        _ if filled.is_empty() => Ok(arrays.first()),
        _ => {
            let reasons = arrays.iter().take(REASONS).map(|array| array.misfit(job.fields));
            refuse(format!("no array has the columns:\n{}", reasons.format("\n")))
        }
    }
}

impl RowArray<'_> {
    fn is_empty(&self) -> bool {
        self.text[1..].trim_ascii_start() == "]"
    }

    /// The keys that any of its objects has.
    fn keys(&self) -> BTreeSet<String> {
        let mut keys = BTreeSet::new();
        for row in serde_json::from_str::<Vec<&RawValue>>(self.text).unwrap_or_default() {
            // What is no object has no keys, and is reported when its row is reached.
            members(row.get(), |key, _| {
                if keys.len() < COLUMN_LIMIT && !keys.contains(key) {
                    keys.insert(key.to_owned());
                }
            })
            .ok();
        }
        keys
    }

    fn has_columns(&self, fields: &[FieldInfo]) -> bool {
        let found: BTreeSet<usize> =
            self.keys().iter().flat_map(|key| fields_named(key, fields)).collect();
        let is_met = |(at, field): (usize, &FieldInfo)| field.has_default || found.contains(&at);
        asks_for_columns(fields) || !found.is_empty() && fields.iter().enumerate().all(is_met)
    }

    fn misfit(&self, fields: &[FieldInfo]) -> String {
        let reason = match bind(fields, &Vec::from_iter(self.keys())) {
            _ if self.is_empty() => {
                "it is empty, and is read if `.sheet(...)` or `--sheet` names it".into()
            }
            Ok(_) => "no key has the name of a field".into(),
            Err(error) => error.to_string(),
        };
        format!("`{:.80}`: {reason}", self.name)
    }
}
