//! Choosing where a page ends.
//!
//! The page's sections may depend on its rows, so whether a break fits is known only by writing
//! them for it. Breaks are therefore tried from the last one that could fit backwards, and the
//! first that fits is taken. If none does, the keeps are given up one by one, in the order that the
//! manual gives, and the search starts again. That list is finite, and so is each search.

use super::{PageStart, Paginator};
use crate::{
    band::Role,
    error::Result,
    layout::Decipoints,
    pages::{
        PageContext,
        entry::Entry,
        keep::KeepStrength,
        queue::BreakPoint,
        repeat::{OpenHeader, Repeats},
        sections::PageCandidate,
    },
};

type Found = (BreakPoint, PageCandidate);

impl Paginator {
    /// `None` if no break fits.
    pub(super) fn choose_break(&mut self, at: &mut PageContext<'_>) -> Result<Option<Found>> {
        let limit = self.queue.forced_end();
        self.repeats.fill(
            self.open.iter_mut().flatten(),
            self.emitter.writer.typesetter(),
            &at.run.catalog,
        );
        self.laid_out_for = None;

        if let Some(found) = self.last_fitting_break(limit, KeepStrength::Free, at)? {
            return self.apply_keep_rules(found, limit, at).map(Some);
        }
        for given_up in [KeepStrength::Total, KeepStrength::Lines] {
            if let Some(found) = self.last_fitting_break(limit, given_up, at)? {
                return Ok(Some(found));
            }
        }
        // A new page may have the room that this column lacks.
        if !self.columns.is_empty() {
            return Ok(None);
        }
        self.repeats.clear();
        self.laid_out_for = None;
        for given_up in [KeepStrength::Free, KeepStrength::Total, KeepStrength::Lines] {
            if let Some(found) = self.last_fitting_break(limit, given_up, at)? {
                return Ok(Some(found));
            }
        }
        // All that is left may fit with a page footer, leaving the report footer a page of its own.
        let end = self.queue.break_before(limit);
        if end.strip > self.queue.first
            && limit == self.queue.entries.len()
            && self.all_rows.is_some()
        {
            let page = PageCandidate { is_last: false, ..self.candidate(self.page, end) };
            if self.fits(self.queue.first, end, page, at)? {
                return Ok(Some((end, page)));
            }
        }
        self.last_fitting_break(limit, KeepStrength::Header, at)
    }

    /// The last break up to `limit` that fits with its own page sections.
    ///
    /// `top` is a guess at the height of the top sections, which saves trying the breaks that could
    /// not fit below them. Each turn of the loop either lowers the guess, which cannot go below
    /// zero, or moves on to the next of the finitely many breaks that the guess allows. So it ends.
    fn last_fitting_break(
        &mut self,
        limit: usize,
        given_up: KeepStrength,
        at: &mut PageContext<'_>,
    ) -> Result<Option<Found>> {
        let (mut top, mut tried) = (self.last_top_height, 0);
        loop {
            let height = self.emitter.measures.page - top;
            let Some(end) = self.queue.break_points(limit, height, given_up).nth(tried) else {
                if top == Decipoints::ZERO {
                    return Ok(None);
                }
                (top, tried) = (Decipoints::ZERO, 0);
                continue;
            };
            let page = self.candidate(self.page, end);
            let fits = self.fits(self.queue.first, end, page, at)?;
            if self.sections.top_height() < top {
                // The guess was too high, so a later break may have been passed over.
                (top, tried) = (self.sections.top_height(), 0);
            } else if fits {
                return Ok(Some((end, page)));
            } else {
                tried += 1;
            }
        }
    }

    /// Ends the page earlier for a group that is kept together or a handler that needs room, or
    /// later within a band that no page can hold whole. `found` stands if nothing else fits.
    fn apply_keep_rules(
        &mut self,
        found: Found,
        limit: usize,
        at: &mut PageContext<'_>,
    ) -> Result<Found> {
        let (end, room) = (found.0, self.emitter.measures.page - self.sections.height());
        if self.queue.has_constraints {
            let heads = [self.first_short_of_room(end, room), self.first_kept_together(end, at)?];
            if let Some(head) = heads.into_iter().flatten().min() {
                return Ok(self.last_fitting_break(head, KeepStrength::Free, at)?.unwrap_or(found));
            }
        }
        let is_content = |entry: &Entry| {
            entry.prints() && !matches!(entry.role, Role::Header | Role::ChildStart)
        };
        // A band of under half the room can be taken to fit on a new page, without trying it.
        if let Some(next) = (end.entry..limit).find(|index| is_content(&self.queue.entries[*index]))
            && let Entry { start, end: next_end, needed_lines: 0, characters: None, .. } =
                self.queue.entries[next]
            && next_end - start > 1
            && self.queue.strips.height(end.strip..next_end) * 2 > room
            && !self.fits_on_new_page(end.entry, next, at)?
        {
            return Ok(self
                .last_fitting_break(next + 1, KeepStrength::Lines, at)?
                .unwrap_or(found));
        }
        Ok(found)
    }

    /// The head of the first band before the break that has fewer lines left than it needs, unless
    /// it is at the top already.
    fn first_short_of_room(&self, end: BreakPoint, room: Decipoints) -> Option<usize> {
        let queue = &self.queue;
        let is_short = |entry: &Entry| {
            let lines_left = (room - queue.height_before(entry.start)) / self.emitter.measures.line;
            entry.needed_lines > usize::try_from(lines_left).unwrap_or(0)
        };
        let short = (0..end.entry).filter(|index| is_short(&queue.entries[*index]));
        short
            .map(|index| queue.head_of(index, KeepStrength::Free))
            .find(|head| queue.entries[*head].start > queue.first)
    }

    /// The head of the outermost group that the break would split, and that a new page can hold.
    fn first_kept_together(
        &mut self,
        end: BreakPoint,
        at: &mut PageContext<'_>,
    ) -> Result<Option<usize>> {
        let is_kept = |entry: &Entry| entry.opens.is_some_and(|paging| paging.keep_together);
        if !self.queue.entries[..end.entry].iter().any(is_kept) {
            return Ok(None);
        }
        for opening in self.queue.open_before(end.entry).0 {
            let (head, entries) =
                (self.queue.head_of(opening, KeepStrength::Free), &self.queue.entries);
            if is_kept(&entries[opening])
                && entries[head].start > self.queue.first
                && let Some(closing) = self.queue.closing_of(opening)
                && !entries[head + 1..=closing].iter().any(|entry| entry.starts_page)
                && self.fits_on_new_page(head, closing, at)?
            {
                return Ok(Some(head));
            }
        }
        Ok(None)
    }

    /// Whether the next page could hold the entries from `head` through `last`.
    fn fits_on_new_page(
        &mut self,
        head: usize,
        last: usize,
        at: &mut PageContext<'_>,
    ) -> Result<bool> {
        let queue = &self.queue;
        let (opened, closed) = queue.open_before(head);
        let still_open = self.open.len().saturating_sub(closed);
        let opened = opened.iter().filter_map(|index| queue.entries[*index].band.clone());
        let mut opened: Vec<_> = opened.map(OpenHeader::new).collect();
        let headers = self.open[..still_open].iter_mut().flatten().chain(&mut opened);
        let mut repeats = Repeats::default();
        repeats.fill(headers, self.emitter.writer.typesetter(), &at.run.catalog);

        let start = queue.break_before(head);
        let top = queue.entries[head..].iter().find(|entry| entry.prints());
        let first = start.strip + usize::from(top.is_some_and(|entry| entry.has_space));
        let closings =
            queue.entries[last + 1..].iter().take_while(|entry| entry.closes && !entry.prints());
        let end = queue.break_before(last + 1 + closings.count());
        let (groups, rows_placed) = queue.state_at(start).unwrap_or_default();
        let next_page = PageStart {
            number: self.page.number.saturating_add(1),
            report_number: self.page.report_number.saturating_add(1),
            groups,
            row: queue.entries[head].row,
            column: self.page.column.map(|_| 0),
            reached: (groups, rows_placed),
        };
        let page = self.candidate(next_page, end);

        std::mem::swap(&mut self.repeats, &mut repeats);
        let fits = self.fits(first, end, page, at);
        (self.repeats, self.laid_out_for) = (repeats, None);
        fits
    }
}
