//! Raw rows with their columns matched to fields: the rules that every format shares.

mod cells;
mod convention;
mod figures;
pub(super) mod header;
mod likely_header;
mod plain_section;
mod rejects;
mod section;
mod short_years;
mod stored;
mod surplus;
mod titles;
mod totals;

use super::{
    FileRows,
    epoch::Epoch,
    formats::{Delimited, Job},
    options::{BadRows, FileOptions},
    raw::{RawCell, RawRows, UNCALCULATED},
    read_ahead::{Batched, RowStats},
    watch::Watch,
};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Position, Result},
    value::{Kind, decimal::ShortDecimal},
    warnings::Warnings,
};
use convention::{Choices, Convention, ConventionKind, Evidence};
use header::HeaderMapping;
use itertools::Itertools;
use rejects::Rejects;
use std::{any::Any, ops::RangeInclusive};
use surplus::Endings;
use totals::TotalsFinder;

pub(super) use section::Section;

/// One field's column.
#[derive(Clone, PartialEq)]
struct BoundColumn {
    /// Past every row's end where a default stands in.
    place: usize,
    name: String,
    kind: Kind,
    is_optional: bool,
    /// Whether it is an `Option` or has a default.
    may_be_empty: bool,
    /// Whether it is settled at which end a two-digit year stands.
    is_year_placed: bool,
    convention: Convention,
    /// The first currency sign. Amounts in two currencies have no total.
    currency: Option<Evidence>,
    /// The current row's number, if [`figures`] has left nothing to do about it.
    number: Option<ShortDecimal>,
    /// Whether [`figures`] has searched the file for its decimal mark.
    was_searched: bool,
    /// Whether it has had a date as a bare serial number.
    has_serials: bool,
}

pub(super) struct BoundRows<R> {
    raw: R,
    source: String,
    description: String,
    options: FileOptions,
    cancel: CancelToken,
    warnings: Warnings,
    watch: Watch,
    columns: Vec<BoundColumn>,
    /// The fields that are numbers and have a column.
    figures: Vec<usize>,
    /// The header's count of cells, and the counts that a row may have.
    width: usize,
    widths: RangeInclusive<usize>,
    named_width: usize,
    /// The width of a row that needs no inspection. No row has it while all must be inspected.
    ordinary_width: usize,
    endings: Endings,
    totals: TotalsFinder,
    /// Whether the format hints that the decimal mark is a point.
    favours_point: bool,
    epoch: Epoch,
    /// The rows that were not blank, so far and in all before the footer.
    count: u64,
    limit: u64,
    skipped: u64,
    rejects: Option<Rejects>,
    /// The last error puts other rows in doubt too, so skipping its row would not help.
    is_stopped: bool,
    cell_text: String,
    scratch: String,
}

impl<R: RawRows> BoundRows<R> {
    /// `description` completes "read FILE as ...".
    pub fn new(
        raw: R,
        mapping: HeaderMapping,
        job: &Job<'_>,
        mut description: String,
    ) -> Result<Self> {
        let options = job.options;
        if let (Some(stray), Some(header)) = (mapping.stray_place, mapping.header_place) {
            let (unit, above) = (R::UNIT.name(), header.saturating_sub(1));
            let message = format!(
                "this row reads as data, but stands above the header on {unit} {header}; move the \
                 header to the top, or leave out what is above it with `.skip_rows({above})` or \
                 `--skip-rows {above}`"
            );
            return Err(
                Error::new(ErrorKind::Input, message).at(R::UNIT.position(&job.name, stray))
            );
        }
        let columns = job.fields.iter().zip(mapping.columns).map(|(field, column)| {
            let (place, name) = column.unwrap_or_else(|| (usize::MAX, field.column.into()));
            let open = Choices::stated(field.kind, options).unwrap_or(Choices::all(field.kind));
            BoundColumn {
                place,
                name,
                kind: field.kind,
                is_optional: field.optional,
                may_be_empty: field.optional || field.has_default,
                is_year_placed: options.date_order.is_some(),
                convention: Convention::new(open),
                currency: None,
                number: None,
                was_searched: false,
                has_serials: false,
            }
        });
        let columns: Vec<BoundColumn> = columns.collect();
        let is_figure = |column: &BoundColumn| {
            ConventionKind::of(column.kind) == Some(ConventionKind::Number)
                && column.place != usize::MAX
        };
        let figures: Vec<usize> = columns.iter().positions(is_figure).collect();
        let limit = match options.skip_footer {
            None | Some(0) => u64::MAX,
            Some(footer) => count_rows(raw.fork()?)?.saturating_sub(footer),
        };
        let rejects = match &options.bad_rows {
            BadRows::SkipInto(path) => Some(Rejects::create(path, job.location, R::UNIT)?),
            BadRows::Refuse | BadRows::Skip => None,
        };
        if let Some(place) = mapping.header_place {
            description += &format!(", with the header on {} {place}", R::UNIT.name());
        }
        Ok(Self {
            raw,
            source: job.name.clone(),
            description,
            options: options.clone(),
            cancel: job.cancel.clone(),
            warnings: job.warnings.clone(),
            watch: job.watch.clone(),
            columns,
            totals: TotalsFinder::new(figures.len()),
            figures,
            width: mapping.width,
            widths: mapping.least_width..=mapping.width,
            named_width: mapping.named_width,
            ordinary_width: usize::MAX,
            endings: Endings::default(),
            favours_point: false,
            epoch: Epoch::default(),
            count: 0,
            limit,
            skipped: 0,
            rejects,
            is_stopped: false,
            cell_text: String::new(),
            scratch: String::new(),
        })
    }

    pub fn favouring_point(self, favours_point: bool) -> Self {
        Self { favours_point, ..self }
    }

    #[cfg(feature = "spreadsheet")]
    pub fn counting_from(self, epoch: Epoch) -> Self {
        Self { epoch, ..self }
    }

    #[inline]
    fn next_row(&mut self) -> Result<bool> {
        while self.count < self.limit && self.raw.advance()? {
            let may_be_totals = R::IS_FREE_FORM && self.read_figures();
            if !may_be_totals && self.is_ordinary() {
                self.count += 1;
                return Ok(true);
            }
            if self.inspect()? {
                return Ok(true);
            }
        }
        // A loop that reads to the end never calls `finish`.
        self.finish().map(|_| false)
    }

    /// Whether the row is plainly neither blank, nor misshapen, nor labelled as totals.
    #[inline(always)]
    fn is_ordinary(&self) -> bool {
        let first = self.raw.bytes(0);
        first.first().is_some_and(u8::is_ascii_graphic)
            && !totals::may_be_label(first)
            && self.raw.width() == self.ordinary_width
            && self.raw.flaw().is_none()
            && !self.raw.may_be_last()
    }

    /// Whether the row is one to read.
    #[inline(never)]
    fn inspect(&mut self) -> Result<bool> {
        if self.is_blank() {
            return Ok(false);
        }
        self.count += 1;
        let is_data = match self.raw.flaw().map(String::from) {
            Some(flaw) => self.reject_row(flaw)?,
            None if self.screen_totals()? => false,
            None => match self.width_problem()? {
                Some(problem) => self.reject_row(problem)?,
                None => true,
            },
        };
        let inspects_next = self.profile_row(is_data) || self.has_room_for_split();
        let is_sampled = R::IS_FREE_FORM && self.count < surplus::SAMPLE as u64;
        if is_sampled && is_data {
            self.endings.add(&self.raw, self.width);
        }
        self.ordinary_width = if inspects_next || is_sampled { usize::MAX } else { self.width };
        Ok(is_data)
    }

    /// `false`, if the row may be skipped.
    fn reject_row(&mut self, problem: String) -> Result<bool> {
        self.totals.lacks_figure |= self.raw.width() > self.width;
        self.reject(Error::new(ErrorKind::Input, problem).at(self.position())).map(|()| false)
    }

    /// A formula that was filled down beside the table makes no row of it.
    fn is_blank(&self) -> bool {
        let is_read = |place| self.columns.iter().any(|column| column.place == place);
        R::IS_FREE_FORM
            && self.raw.cells().enumerate().all(|(place, cell)| {
                cell.is_blank()
                    || matches!(cell, RawCell::Unusable(UNCALCULATED)) && !is_read(place)
            })
    }

    fn fatal(&mut self, error: Error) -> Error {
        self.is_stopped = true;
        error
    }
}

fn count_rows(mut raw: impl RawRows) -> Result<u64> {
    let mut count = 0;
    while raw.advance_past_blanks()? {
        count += 1;
    }
    Ok(count)
}

impl<R: RawRows> FileRows for BoundRows<R> {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        match self.next_row() {
            // A cancel breaks off a read. That ends the rows, and is not the file's fault.
            Err(_) if self.cancel.is_cancelled() => Ok(false),
            Err(error) => Err(self.watch.cause_of(error)),
            result => result,
        }
    }

    fn position(&self) -> Position {
        R::UNIT.position(&self.source, self.raw.place())
    }

    fn progress(&self) -> Option<f64> {
        self.raw.progress()
    }

    fn reject(&mut self, error: Error) -> Result<()> {
        if self.cancel.is_cancelled() {
            self.limit = 0;
            return Ok(());
        }
        if self.is_stopped || self.options.bad_rows == BadRows::Refuse {
            return Err(self.watch.cause_of(error));
        }
        self.skipped += 1;
        match &mut self.rejects {
            Some(rejects) => rejects.add(self.raw.place(), &error, &self.raw.original()),
            None => Ok(()),
        }
    }

    fn explain(&self) -> String {
        format!("read {} as {}", self.source, self.description)
    }

    fn finish(&mut self) -> Result<u64> {
        if !self.cancel.is_cancelled() {
            std::mem::take(&mut self.watch).verify()?;
        }
        self.warn_of_unnamed_totals();
        if let Some(rejects) = self.rejects.take().filter(|_| !self.cancel.is_cancelled()) {
            rejects.complete()?;
        }
        Ok(self.skipped)
    }
}

impl<R: RawRows> Batched for BoundRows<R> {
    #[inline]
    fn stats(&self) -> RowStats {
        RowStats { place: self.raw.place(), size: self.raw.size(), may_wait: self.raw.may_wait() }
    }

    fn as_delimited(&mut self) -> Option<&mut BoundRows<Delimited>> {
        (self as &mut dyn Any).downcast_mut()
    }
}
