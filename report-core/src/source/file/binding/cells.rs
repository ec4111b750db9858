//! Converting a row's cells to the kinds of the fields.

use super::{
    BoundRows,
    convention::{Choices, Convention, ConventionKind, Evidence, Readings},
    stored::{fitted, shown_by_spreadsheet},
};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    record::Cells,
    source::file::{
        FileRows,
        options::FileOptions,
        raw::{RawCell, RawRows, UNCALCULATED},
        spelling::{self, date, number},
    },
    value::{Kind, Value},
    warnings::WarningKind,
};
use itertools::Itertools;
use std::borrow::Cow;

/// The most of a cell that a message quotes.
const QUOTED: usize = 80;

impl<R: RawRows> Cells for BoundRows<R> {
    /// Each arm rebuilds the slow path's value instead of returning it. Otherwise the compiler
    /// would keep the result in memory, and not in registers, on the fast path too.
    #[inline(always)]
    fn value(&mut self, field: usize, kind: Kind) -> Result<Value<'_>> {
        let (column, open) = (self.columns[field].place, self.columns[field].convention.open);
        match kind {
            Kind::Text => {
                let text = match self.raw.cell(column) {
                    RawCell::Text(text) if self.raw.is_ascii() && spelling::is_trim(text) => {
                        return Ok(Value::Text(text.into()));
                    }
                    _ => self.text(field)?,
                };
                Ok(if text.is_empty() { Value::Null } else { Value::Text(text) })
            }
            // The plain spellings mean the same under every open convention, so tell nothing new.
            Kind::Integer | Kind::Decimal => {
                let number = match R::IS_FREE_FORM {
                    true => self.columns[field].number,
                    false => number::plain(self.raw.bytes(column), open == Choices::POINT),
                };
                if let Some(number) = number {
                    return Ok(Value::Number(number.into()));
                }
                Ok(match self.converted(field, kind)? {
                    Value::Number(number) => Value::Number(number),
                    Value::Text(digits) if kind == Kind::Integer => Value::Text(digits),
                    _ => Value::Null,
                })
            }
            Kind::Date => {
                if let Some(date) = date::iso(self.raw.bytes(column)) {
                    return Ok(Value::Date(date));
                }
                Ok(match self.converted(field, kind)? {
                    Value::Date(date) => Value::Date(date),
                    _ => Value::Null,
                })
            }
            _ => self.converted(field, kind),
        }
    }

    fn refusal(&mut self, field: usize, expected: &str) -> Error {
        self.refused(field, expected)
    }
}

impl<R: RawRows> BoundRows<R> {
    #[inline(never)]
    fn text(&self, field: usize) -> Result<Cow<'_, str>> {
        Ok(match self.raw.cell(self.columns[field].place) {
            RawCell::Text(text) if self.options.verbatim_text => text.into(),
            RawCell::Text(text) => spelling::tidy(text),
            RawCell::Approximate(number) => match shown_by_spreadsheet(number) {
                Some(number) => number.to_string().into(),
                None => number.to_string().into(),
            },
            RawCell::Unusable(_) => return Err(self.refused(field, "text")),
            cell => cell.to_string().into(),
        })
    }

    /// `Null`, or a value of `kind`.
    #[inline(never)]
    fn converted(&mut self, field: usize, kind: Kind) -> Result<Value<'static>> {
        let column = &self.columns[field];
        let value = match self.raw.cell(column.place) {
            RawCell::Text(text) => match spelling::trim(text) {
                "" => return Ok(Value::Null),
                text if column.may_be_empty && spelling::is_null(text) => return Ok(Value::Null),
                text if kind == Kind::Bool => spelling::yes_or_no(text).map(Value::Bool),
                text if kind == Kind::Time => date::time(text).map(Value::Time),
                text => {
                    let mut held = std::mem::take(&mut self.cell_text);
                    text.clone_into(&mut held);
                    let value = self.by_convention(field, kind, &held);
                    self.cell_text = held;
                    value?
                }
            },
            RawCell::Number(text) => number::read(text, kind, &self.options),
            RawCell::Approximate(days)
                if ConventionKind::of(kind) == Some(ConventionKind::Date)
                    && let Some(moment) = self.epoch.likely_moment(days) =>
            {
                self.warn_of_serial(field, moment.date());
                Some(Value::DateTime(moment))
            }
            RawCell::Approximate(number) if kind == Kind::Float => Some(Value::Float(number)),
            RawCell::Approximate(number) => shown_by_spreadsheet(number).map(Value::Number),
            RawCell::Typed(Value::Float(number)) if column.may_be_empty && number.is_nan() => {
                return Ok(Value::Null);
            }
            RawCell::Typed(value) => Some(value.clone()),
            RawCell::Unusable(what) if column.may_be_empty && spelling::is_null(what) => {
                return Ok(Value::Null);
            }
            RawCell::Unusable(_) => None,
        };
        let has_time = matches!(value, Some(Value::DateTime(_)));
        value.and_then(|value| fitted(value, kind)).ok_or_else(|| self.unfit(field, kind, has_time))
    }

    /// The number may be no date at all, as when the wrong column is read.
    fn warn_of_serial(&mut self, field: usize, date: jiff::civil::Date) {
        if !std::mem::replace(&mut self.columns[field].has_serials, true) {
            let message = format!(
                "found the number {}, and read it as the serial date {date}; to confirm that, \
                 format the column as dates and save again",
                self.found(field),
            );
            self.warnings.add(WarningKind::DoubtfulValue, self.error_in(field, message));
        }
    }

    /// `None` if the text is no value under any convention that the column may have.
    fn by_convention(
        &mut self,
        field: usize,
        kind: Kind,
        text: &str,
    ) -> Result<Option<Value<'static>>> {
        let Some(convention_kind) = ConventionKind::of(kind) else { return Ok(None) };
        let (place, column) = (self.raw.place(), &mut self.columns[field]);
        let mut read = |among| Readings::new(text, kind, among, &self.options, &mut self.scratch);
        let readings = read(column.convention.open);
        if !column.convention.narrow(readings.possible(), place, text) {
            let fits_another = read(Choices::all(kind)).possible() != Choices::NONE;
            return match fits_another && Choices::stated(kind, &self.options).is_none() {
                true => Err(self.conflict(field, convention_kind)),
                false => Ok(None),
            };
        }
        if let Some(currency) = readings.currency {
            let first =
                column.currency.get_or_insert_with(|| Evidence { place, text: currency.into() });
            if first.text != currency && !self.options.mixed_currencies {
                let (sign, unit, place) = (&first.text, R::UNIT.name(), first.place);
                let expected = format!(
                    "an amount in `{sign}`, as on {unit} {place}; if the report keeps the \
                     currencies apart, set `.mixed_currencies()` or `--mixed-currencies`"
                );
                return Err(self.fatal(self.refused(field, &expected)));
            }
        }
        if readings.agreed(column.convention.open).is_none() {
            self.settle(field, &readings).map_err(|error| self.fatal(error))?;
        }
        match readings.agreed(self.columns[field].convention.open) {
            Some(_)
                if convention_kind == ConventionKind::Date
                    && self.may_be_year_first(field, text)? =>
            {
                let message = format!(
                    "found {}, which may have its year first, since the column's last numbers \
                     vary as days do; {}",
                    self.found(field),
                    convention_kind.how_to_state(),
                );
                Err(self.fatal(self.error_in(field, message)))
            }
            Some(value) => Ok(Some(value.clone())),
            None => Err(self.ambiguity(field, convention_kind, &readings)),
        }
    }

    /// Looks for evidence on a cell that can be read in two ways: further down its column, then in
    /// the other columns of its sort, then in the dialect and the field's type.
    #[cold]
    pub(super) fn settle(&mut self, field: usize, readings: &Readings<'_>) -> Result<()> {
        let kind = self.columns[field].kind;
        let alike = self
            .columns
            .iter()
            .positions(|other| ConventionKind::of(other.kind) == ConventionKind::of(kind));
        let known = |other: usize| match &self.columns[other].convention {
            convention if convention.is_assumed => Convention::new(Choices::all(kind)),
            convention => convention.clone(),
        };
        let mut others: Vec<(usize, Convention)> =
            alike.map(|other| (other, known(other))).collect();
        let mut has_currency = self.columns[field].currency.is_some();
        let mut ahead = self.raw.fork()?;
        loop {
            let is_sound = self.is_sound(&ahead);
            for (other, convention) in others.iter_mut().filter(|_| is_sound) {
                let column = &self.columns[*other];
                let RawCell::Text(text) = ahead.cell(column.place) else { continue };
                let (text, all) = (spelling::trim(text), Choices::all(column.kind));
                let seen = Readings::new(text, column.kind, all, &self.options, &mut self.scratch);
                let possible = seen.possible();
                has_currency |= *other == field && seen.currency.is_some();
                let fits = convention.narrow(possible, ahead.place(), text);
                if *other == field && readings.agreed(convention.open).is_some() {
                    self.columns[field].convention = convention.clone();
                    return Ok(());
                }
                // A column that contradicts itself is no evidence for another.
                if !fits && possible != Choices::NONE && *other != field {
                    convention.open = Choices::NONE;
                }
            }
            if !ahead.advance()? {
                break;
            }
        }
        let shared = others.iter().fold(Choices::all(kind), |all, other| all.and(other.1.open));
        if readings.agreed(shared).is_some() {
            let evidence = others.into_iter().find_map(|(_, other)| other.evidence);
            self.columns[field].convention = Convention { evidence, ..Convention::new(shared) };
        } else if ConventionKind::of(kind) == Some(ConventionKind::Number) {
            // Where commas part the fields, a bare `1.234` is a program's spelling. No program
            // writes `€1.200`, and a count of `1.000` is as likely a thousand as one.
            let text = self.raw.cell(self.columns[field].place).to_string();
            let (has_comma, is_count) = (text.contains(','), kind == Kind::Integer);
            let suits_point = if is_count { has_comma } else { !has_comma && !has_currency };
            let chosen = match readings.whole() {
                _ if self.favours_point && suits_point => Choices::POINT,
                whole @ (Choices::POINT | Choices::COMMA) if is_count && !self.favours_point => {
                    whole
                }
                _ => return Ok(()),
            };
            let convention = &mut self.columns[field].convention;
            convention.narrow(chosen, self.raw.place(), &text);
            convention.is_assumed = true;
        }
        Ok(())
    }

    #[cold]
    fn ambiguity(
        &mut self,
        field: usize,
        convention_kind: ConventionKind,
        readings: &Readings<'_>,
    ) -> Error {
        let column = &self.columns[field];
        let shown = readings.values(column.convention.open).map(|value| match value {
            Value::DateTime(moment) => moment.date().to_string(),
            value => value.to_string(),
        });
        let message = format!(
            "found {}, which may be {}, and nothing in the file tells the {}; {}",
            self.found(field),
            shown.unique().join(" or "),
            convention_kind.subject(),
            convention_kind.how_to_state(),
        );
        self.fatal(self.error_in(field, message))
    }

    #[cold]
    fn conflict(&mut self, field: usize, convention_kind: ConventionKind) -> Error {
        let other = match &self.columns[field].convention.evidence {
            Some(Evidence { place, text }) => {
                format!("`{text:.QUOTED$}` on {} {place}", R::UNIT.name())
            }
            None => "the rest of the column".into(),
        };
        let message = format!(
            "found {}, which has another {} than {other}; mend one of them, or {} and skip bad rows",
            self.found(field),
            convention_kind.subject(),
            convention_kind.how_to_state(),
        );
        self.fatal(self.error_in(field, message))
    }

    #[cold]
    fn unfit(&self, field: usize, kind: Kind, has_time: bool) -> Error {
        let text = self.raw.cell(self.columns[field].place).to_string();
        let text = spelling::trim(&text);
        let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
        let is_stated = Choices::stated(kind, &self.options).is_some();
        let rounding = FileOptions { round_long_numbers: true, ..self.options.clone() };
        let open = self.columns[field].convention.open;
        let if_rounded = Readings::new(text, kind, open, &rounding, &mut String::new()).possible();
        let detail = match ConventionKind::of(kind) {
            _ if kind == Kind::Decimal && if_rounded != Choices::NONE => {
                " of at most 28 digits; to round it, set `.round_long_numbers()` or \
                 `--round-long-numbers`"
            }
            Some(ConventionKind::Date) if has_time => {
                " with no time of day; to keep the time, make the field a `DateTime`"
            }
            Some(ConventionKind::Date) if is_number => {
                "; if it is a spreadsheet's serial number, format the column as dates and save again"
            }
            Some(ConventionKind::Date) if is_stated => " in the date order that was set",
            Some(ConventionKind::Number) if is_stated => " with the decimal mark that was set",
            Some(ConventionKind::Number) if is_number => " of at most 28 digits",
            _ => "",
        };
        self.refused(field, &format!("{}{detail}", kind.description()))
    }

    #[cold]
    fn refused(&self, field: usize, expected: &str) -> Error {
        if matches!(self.raw.cell(self.columns[field].place), RawCell::Unusable(UNCALCULATED)) {
            let advice = "open the workbook in a spreadsheet program, recalculate and save it";
            return self.error_in(field, format!("found {UNCALCULATED}; {advice}"));
        }
        let has_digit = |cell: RawCell<'_>| cell.to_string().contains(|c: char| c.is_numeric());
        let is_heading = R::IS_FREE_FORM && self.count == 1 && !self.raw.cells().any(has_digit);
        let advice = match is_heading && ConventionKind::of(self.columns[field].kind).is_some() {
            true => {
                "; if this row holds units or headings, pass it with `.skip_bad_rows()` or `--skip-bad-rows`"
            }
            false => "",
        };
        self.error_in(field, format!("found {}, expected {expected}{advice}", self.found(field)))
    }

    fn found(&self, field: usize) -> String {
        let cell = self.raw.cell(self.columns[field].place);
        let text = cell.to_string();
        match text.char_indices().nth(QUOTED) {
            _ if cell.is_blank() => "an empty cell".into(),
            _ if matches!(cell, RawCell::Unusable(_)) => text,
            Some((end, _)) => format!("`{}…`", &text[..end]),
            None => format!("`{text}`"),
        }
    }

    fn error_in(&self, field: usize, message: String) -> Error {
        let column = Some(self.columns[field].name.clone());
        Error::new(ErrorKind::Input, message).at(Position { column, ..self.position() })
    }
}
