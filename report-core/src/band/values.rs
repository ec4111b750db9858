//! What a report pushes a row's values to.

use super::{Band, Cell, CharacterRow, Content, Place, Text};
use crate::{style::Style, value::ToValue};

/// Takes a row's values from [`Report::read`](crate::Report::read), or a key from
/// [`Break::key`](crate::Break::key).
pub struct Values<'a>(Destination<'a>);

enum Destination<'a> {
    Cells(&'a mut Band),
    /// With the next column, for as long as each value has gone into its own.
    Characters(CharacterRow<'a>, Option<usize>),
    /// The row is read for its totals alone.
    Nowhere,
}

impl<'a> Values<'a> {
    #[inline(always)]
    pub(crate) fn new(band: &'a mut Band) -> Self {
        Self(Destination::Cells(band))
    }

    #[inline(always)]
    pub(crate) fn unwanted() -> Self {
        Self(Destination::Nowhere)
    }

    #[inline(always)]
    pub(crate) fn in_characters(row: CharacterRow<'a>) -> Self {
        Self(Destination::Characters(row, Some(0)))
    }

    /// Whether the row of characters is as the general layout would make it.
    #[inline(always)]
    pub(crate) fn have_fitted(&self) -> bool {
        matches!(self.0, Destination::Characters(_, Some(_)))
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn are_wanted(&self) -> bool {
        !matches!(self.0, Destination::Nowhere)
    }

    /// Gives the next column its value.
    #[inline(always)]
    pub fn push(&mut self, value: impl ToValue) {
        match &mut self.0 {
            Destination::Cells(band) => {
                let content = band.store(&value.to_value());
                band.cells.push(Cell::new(content, Place::column(band.cells.len())));
            }
            Destination::Characters(row, next) => {
                if let Some(column) = *next {
                    *next = row.put(column, &value.to_value()).map(|()| column + 1);
                }
            }
            Destination::Nowhere => {}
        }
    }

    /// The band, and the place in it of the value that was pushed last.
    #[inline(always)]
    fn last(&mut self) -> Option<(&mut Band, usize)> {
        match &mut self.0 {
            Destination::Cells(band) => {
                band.cells.len().checked_sub(1).map(|last| (&mut **band, last))
            }
            Destination::Characters(_, next) => next.take().and(None),
            Destination::Nowhere => None,
        }
    }

    /// Styles the value that was pushed last.
    #[inline]
    pub fn style(&mut self, style: Style) {
        if style != Style::new()
            && let Some((band, last)) = self.last()
        {
            band.own_extra(last).style = style;
        }
    }

    /// Gives the value that was pushed last a second line, unless the text is empty.
    pub fn below<How>(&mut self, text: impl Text<How>) {
        if let Some((band, last)) = self.last()
            && let Content::Text(text) = band.write_text(|to| text.append_to(to))
            && !text.is_empty()
        {
            band.own_extra(last).below = text;
        }
    }

    /// Makes a link of the value that was pushed last. An empty address makes none.
    pub fn link<How>(&mut self, address: impl Text<How>) {
        if let Some((band, last)) = self.last() {
            super::line::link(band, last, &address);
        }
    }
}
