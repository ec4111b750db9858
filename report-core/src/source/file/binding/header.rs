//! Finding the header, and which column each field is read from.

use super::likely_header::{PassedRow, likely_header};
use super::titles;
use crate::{
    error::{Error, Position, Result},
    record::{
        FieldInfo,
        binding::{asks_for_columns, bind, folded},
    },
    source::file::{formats::Job, input_error, options::Header, raw::RawRows, spelling::tidy},
};

/// How many rows are searched for the header.
pub(in crate::source::file) const HEADER_SEARCH: usize = 100;
/// A wider row above the header is not kept, which bounds the search's memory.
const MAX_KEPT_WIDTH: usize = 4096;
/// A longer cell is no column's name.
const NAME_LIMIT: usize = 1024;

/// Which column each field is read from, and how wide a row must be.
pub(in crate::source::file) struct HeaderMapping {
    /// For each field, its column and that column's name, unless a default stands in.
    pub columns: Vec<Option<(usize, String)>>,
    /// The count of cells that a row should have.
    pub width: usize,
    /// A row with fewer cells lacks one that cannot be left out.
    pub least_width: usize,
    /// The count of columns up to the last that has a name.
    pub named_width: usize,
    pub header_place: Option<u64>,
    /// The first row above the header that reads as a record.
    pub stray_place: Option<u64>,
}

impl HeaderMapping {
    /// For a format that names its own columns, and so gives one cell for each field.
    pub fn by_field(fields: &[FieldInfo]) -> Self {
        let columns = fields.iter().enumerate().map(|(at, field)| Some((at, field.column.into())));
        Self::new(fields, columns.collect(), fields.len())
    }

    /// Takes the reader, out of several ways to read one file, that has the header. It is left on
    /// the row before the data. With no header there is nothing to choose by, so the first is taken.
    pub fn find<R: RawRows>(mut readers: Vec<R>, job: &Job<'_>) -> Result<(R, Self)> {
        let mapping = match (&job.options.header, readers.first()) {
            (Header::Absent, Some(raw)) => Self::by_position(raw, job)?,
            (Header::Given(names), Some(_)) => {
                Self::by_name(job.fields, names).map_err(|error| job.place(error))?
            }
            _ => return search(readers, job),
        };
        Ok((readers.swap_remove(0), mapping))
    }

    fn new(fields: &[FieldInfo], columns: Vec<Option<(usize, String)>>, width: usize) -> Self {
        let required = fields.iter().zip(&columns).filter(|(f, _)| !f.optional && !f.has_default);
        let least_width = required.filter_map(|(_, column)| Some(column.as_ref()?.0 + 1)).max();
        let least_width = least_width.unwrap_or(0);
        Self {
            least_width,
            columns,
            width,
            named_width: usize::MAX,
            header_place: None,
            stray_place: None,
        }
    }

    fn by_name(fields: &[FieldInfo], names: &[String]) -> Result<Self> {
        let named = |column: Option<usize>| column.map(|at| (at, names[at].clone()));
        let columns = bind(fields, names)?.into_iter().map(named).collect();
        let named_width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |at| at + 1);
        Ok(Self { named_width, ..Self::new(fields, columns, names.len()) })
    }

    fn by_position<R: RawRows>(raw: &R, job: &Job<'_>) -> Result<Self> {
        let columns = job.fields.iter().map(|field| Some((field.number, field.column.into())));
        let mut mapping = Self::new(job.fields, columns.collect(), job.positional_width());
        let mut first = raw.fork()?;
        // Spare columns must be on every row: on one alone they are a value that was split.
        if first.advance_past_blanks()? && first.width() > mapping.width {
            (mapping.width, mapping.least_width) = (first.width(), first.width());
        }
        Ok(mapping)
    }
}

/// A row that may be the header.
struct Candidate {
    names: Vec<String>,
    place: u64,
    /// The count of fields that it names.
    matches: usize,
    is_complete: bool,
}

impl Candidate {
    fn new(raw: &impl RawRows, fields: &[FieldInfo], keys: &[String]) -> Self {
        let name = |cell| tidy(&format!("{:.NAME_LIMIT$}", format!("{cell}"))).into_owned();
        let names: Vec<String> = raw.cells().map(name).collect();
        let present: Vec<String> = names.iter().map(|name| folded(name)).collect();
        let (mut matches, mut missing) = (0, 0);
        for (field, key) in fields.iter().zip(keys) {
            if !key.is_empty() && present.contains(key) || names.iter().any(|n| n == field.column) {
                matches += 1;
            } else if !field.has_default {
                missing += 1;
            }
        }
        let is_complete = missing == 0 && (matches > 0 || fields.is_empty());
        Self { names, place: raw.place(), matches, is_complete }
    }

    fn rank(&self) -> (bool, usize, usize) {
        (self.is_complete, self.matches, self.names.iter().filter(|name| !name.is_empty()).count())
    }
}

/// Moves the readers in step, so that none goes past the header and waits on a slow pipe.
fn search<R: RawRows>(readers: Vec<R>, job: &Job<'_>) -> Result<(R, HeaderMapping)> {
    let keys: Vec<String> = job.fields.iter().map(|field| folded(field.column)).collect();
    let mut readers: Vec<Option<R>> = readers.into_iter().map(Some).collect();
    let mut best: Option<(usize, Candidate)> = None;
    let mut failure = None;
    let mut passed = Vec::new();
    for _ in 0..HEADER_SEARCH {
        for (number, slot) in readers.iter_mut().enumerate() {
            let Some(raw) = slot else { continue };
            match raw.advance_past_blanks() {
                Ok(true) => {
                    let found = Candidate::new(raw, job.fields, &keys);
                    if !found.is_complete && found.names.len() <= MAX_KEPT_WIDTH {
                        passed.push(PassedRow {
                            reader: number,
                            place: found.place,
                            cells: found.names.clone(),
                        });
                    }
                    if best.as_ref().is_none_or(|(_, best)| found.rank() > best.rank()) {
                        best = Some((number, found));
                    }
                }
                Ok(false) => *slot = None,
                Err(error) => {
                    failure.get_or_insert(error);
                    *slot = None;
                }
            }
        }
        if let Some((number, header)) = best.as_ref().filter(|(_, best)| best.is_complete)
            && let Some(raw) = readers[*number].take()
        {
            let mapping = HeaderMapping::by_name(job.fields, &header.names);
            let mapping = mapping.map_err(|error| error.at(header_position::<R>(job, header)))?;
            passed.retain(|row| row.reader == *number);
            let is_filled = |at| at == header.place || passed.iter().any(|row| row.place == at);
            let stray_place = passed.iter().find_map(|PassedRow { place, cells, .. }| {
                let is_title = titles::is_name_and_year(cells) && !is_filled(place + 1);
                (!is_title && titles::is_record(cells, &mapping, job.fields)).then_some(*place)
            });
            return Ok((
                raw,
                HeaderMapping { header_place: Some(header.place), stray_place, ..mapping },
            ));
        }
    }
    if let Some((_, header)) = best.as_mut().filter(|_| asks_for_columns(job.fields))
        && let Some(names) = likely_header(&passed)
    {
        header.names = names.into();
    }
    Err(match (best, failure) {
        (Some((_, header)), _) if header.matches > 0 => incomplete::<R>(job, &header),
        (_, Some(failure)) => failure,
        (Some((_, header)), None) => incomplete::<R>(job, &header),
        (None, None) => input_error(&job.name, None, "it is empty, with not even a header row"),
    })
}

fn incomplete<R: RawRows>(job: &Job<'_>, header: &Candidate) -> Error {
    let missing = match bind(job.fields, &header.names) {
        Err(error) if asks_for_columns(job.fields) => return error,
        Ok(_) => "no column has the name of a field".into(),
        Err(error) => error.to_string(),
    };
    let advice = match header.matches {
        0 => {
            "; if there is no header row, set `.no_header()` or `--no-header`, or name the \
             columns with `.column_names(...)` or `--column-names`"
        }
        _ => "",
    };
    let error = Error::new(crate::ErrorKind::Input, format!("{missing}{advice}"));
    error.at(header_position::<R>(job, header))
}

fn header_position<R: RawRows>(job: &Job<'_>, header: &Candidate) -> Position {
    R::UNIT.position(&job.name, header.place)
}
