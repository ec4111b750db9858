//! One report's way from rows to bands: constrain, sort, select, look ahead, break.

use super::{
    Status,
    book::{Book, PageSections},
    plan::{Plan, Sorting},
    progress::Meter,
};
use crate::{
    band::{Desk, GridId, Voice},
    breaks::{Change, Machine, Prepared, Recording},
    error::{Error, ErrorKind, Position, Result},
    pages::Sections,
    report::{Derived, Input, Layout, LevelOps, Levels, Report, Selection},
    sort::Sorter,
    source::{Held, Rows},
};

/// Takes the bands that wait on the desk. A child report has none: its bands go on waiting.
pub(super) trait Printer {
    fn print(&mut self, desk: &mut Desk, sections: &mut dyn Sections) -> Result<()>;
}

/// What a pass works with, but does not own.
pub(super) struct Bench<'b, R> {
    pub report: &'b mut R,
    pub desk: &'b mut Desk,
    pub printer: Option<&'b mut dyn Printer>,
}

/// A row's cells, if they had to be computed before `on_selection`. An error counts only if the
/// row is kept.
type Early<R> = Option<Box<Result<Prepared<R>>>>;

/// Rows that are done with, for the source to fill again.
const MOST_SPARES: usize = 256;

pub(super) struct Pass<'a, R: Report> {
    pub layout: Layout,
    plan: Plan<R>,
    sorter: Option<Sorter<'a, R::Row>>,
    recording: Option<Recording<'a, R>>,
    look_ahead_depth: usize,
    /// Whether a key or a value reads state that handlers change between the rows.
    reads_state: bool,
    pub machine: Machine<R>,
    book: Book<'a, R>,
    spares: Vec<R::Row>,
    /// Set once the report or its feed wants no more rows. A token's cancel is on the desk.
    stopped: Option<Status>,
    /// The last row that was kept, and the level at which it started a group.
    last: Option<Held<'a, R::Row>>,
    last_level: usize,
    pub meter: Meter<'a>,
}

/// The level whose totals are carried from page to page; 0 is the report.
pub(super) fn carried_level<R: Report>(layout: &Layout, levels: &[LevelOps<R>]) -> Option<usize> {
    let group = levels.iter().position(|level| level.group.carry_forward).map(|index| index + 1);
    let is_printed = |level: &usize| layout.summary.is_none_or(|innermost| *level <= innermost);
    group.filter(is_printed).or(layout.carry_forward.then_some(0))
}

impl<'a, R: Report> Pass<'a, R> {
    pub fn new(
        layout: Layout,
        levels: Vec<LevelOps<R>>,
        plan: Plan<R>,
        grid: GridId,
        voice: Voice,
        desk: &Desk,
    ) -> Self {
        let arranges =
            levels.iter().any(|level| level.group.has_having || level.group.order_by.is_some());
        let shares = layout.derived.iter().filter_map(|(_, how)| match how {
            Derived::Share { level, .. } => Some(*level),
            Derived::Running { .. } => None,
        });
        let depth = shares.chain(layout.looks_ahead.then_some(layout.look_ahead_depth)).max();
        // An outer header's totals are those of each file.
        let burst_level = if grid == GridId::default() { desk.burst_level } else { 0 };
        let depth = depth.map(|depth| if depth > 0 { depth.max(burst_level) } else { 0 });
        let carried = carried_level(&layout, &levels);
        let keeps_rows = grid == GridId::default() && (layout.pages_read_rows || carried.is_some());
        let looks_ahead = arranges || depth.is_some();
        let remembers = levels.iter().any(|level| level.remember.is_some());
        Self {
            reads_state: !looks_ahead && (remembers || layout.values_read_state),
            sorter: (plan.sorting == Sorting::Here)
                .then(|| Sorter::new(plan.codec, desk.sort_memory)),
            recording: looks_ahead.then(|| Recording::new(plan.codec)),
            look_ahead_depth: depth.unwrap_or(0).min(levels.len()),
            machine: Machine::new(levels, &layout, grid, voice, desk),
            book: if keeps_rows { Book::keeping(carried) } else { Book::blank() },
            spares: Vec::new(),
            stopped: None,
            last: None,
            last_level: 0,
            meter: Meter::default(),
            layout,
            plan,
        }
    }

    #[inline(always)]
    pub fn wants_rows(&self, desk: &Desk) -> bool {
        self.stopped.is_none() && !desk.is_cancelled()
    }

    fn is_cancelled(&self, desk: &Desk) -> bool {
        self.stopped == Some(Status::Cancelled) || desk.is_cancelled()
    }

    pub fn read_all(&mut self, mut rows: Rows<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        let keeps_no_rows = self.sorter.is_none() && self.recording.is_none() && !self.book.is_kept;
        while self.wants_rows(bench.desk)
            && let Some(row) = rows.next(&mut self.spares)?
        {
            if self.meter.watcher.is_some()
                && (keeps_no_rows || self.meter.read.is_multiple_of(512))
            {
                self.meter.share_read = rows.stream().and_then(|stream| stream.progress());
            }
            let mut pushed = self.push(row, bench);
            if keeps_no_rows
                && pushed.is_ok()
                && let Some(stream) = rows.stream()
            {
                let read = self.meter.read;
                pushed = self.report_in_place(stream.ready(), bench);
                stream.pass_over((self.meter.read - read) as usize);
            }
            if let Err(error) = pushed {
                return Err(self.locate(error, rows.stream().map(|stream| stream.position())));
            }
        }
        self.meter.share_read = Some(1.0);
        if let Some(stream) = rows.stream().filter(|_| !self.is_cancelled(bench.desk)) {
            bench.desk.rejected += stream.finish()?;
        }
        Ok(())
    }

    /// Names the row that was just pushed, if the error is its fault.
    #[cold]
    pub fn locate(&self, error: Error, position: Option<Position>) -> Error {
        let counted = Position { row: Some(self.meter.read), ..Position::default() };
        match error.kind() {
            ErrorKind::Order | ErrorKind::Total => error.at(position.unwrap_or(counted)),
            _ => error,
        }
    }

    /// As `push` for each row, without moving any but the last.
    #[inline(never)]
    fn report_in_place(
        &mut self,
        slots: &mut [Option<R::Row>],
        bench: &mut Bench<'_, R>,
    ) -> Result<()> {
        if slots.is_empty() {
            return Ok(());
        }
        let earlier = self.last.take();
        let (mut last, mut last_slot) = (earlier.as_deref(), None);
        for (slot, row) in slots.iter().enumerate() {
            let Some(row) = row.as_ref().filter(|_| self.wants_rows(bench.desk)) else { break };
            self.meter.read += 1;
            if self.plan.wants(bench.report, row)
                && let Some((level, early)) = self.admit(last, row, bench)?
            {
                self.report(last, row, early, Change::at(level), bench)?;
                (last, last_slot) = (Some(row), Some(slot));
                if slot % 16 == 0 {
                    self.print(bench)?;
                }
            }
            self.meter.show();
        }
        self.last = match (last_slot, earlier) {
            (Some(slot), Some(Held::Owned(spare))) => slots[slot].replace(spare).map(Held::Owned),
            (Some(slot), _) => slots[slot].take().map(Held::Owned),
            (None, earlier) => earlier,
        };
        self.print(bench)
    }

    #[inline]
    pub fn push(&mut self, row: Held<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        self.meter.read += 1;
        if !self.plan.wants(bench.report, &row) {
            self.keep_spare(Some(row));
        } else if let Some(sorter) = &mut self.sorter {
            let freed = sorter.push(row, |a, b| self.plan.compare(bench.report, a, b))?;
            self.meter.held_back += 1;
            self.keep_spare(freed);
        } else {
            self.meter.held_back += u64::from(self.recording.is_some());
            self.take_in_order(row, bench)?;
        }
        self.meter.show();
        Ok(())
    }

    #[inline(always)]
    fn keep_spare(&mut self, row: Option<Held<'a, R::Row>>) {
        if let Some(Held::Owned(row)) = row
            && self.spares.len() < MOST_SPARES
        {
            self.spares.push(row);
        }
    }

    fn take_in_order(&mut self, row: Held<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        let last = self.last.take();
        let Some((level, early)) = self.admit(last.as_deref(), &row, bench)? else {
            self.last = last;
            self.keep_spare(Some(row));
            return Ok(());
        };
        if self.recording.is_none() {
            return self.report_and_keep(last, row, early, Change::at(level), bench);
        }
        self.record(last)?;
        (self.last, self.last_level) = (Some(row), level);
        Ok(())
    }

    /// A row is recorded once the next one has been compared with it.
    fn record(&mut self, last: Option<Held<'a, R::Row>>) -> Result<()> {
        if let (Some(recording), Some(last)) = (&mut self.recording, last) {
            let freed = recording.push(last, self.last_level)?;
            self.keep_spare(freed);
        }
        Ok(())
    }

    /// Checks the order of a row that should follow `last`, and asks `on_selection`. For a row
    /// that is kept, returns the outermost level at which it starts a group.
    #[inline(always)]
    fn admit(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        bench: &mut Bench<'_, R>,
    ) -> Result<Option<(usize, Early<R>)>> {
        let mut level = 1;
        if let Some(last) = last {
            let difference = R::Breaks::difference(bench.report, last, row);
            level = difference.map_or(R::Breaks::COUNT + 1, |(level, _)| level);
            if self.plan.is_out_of_order(
                bench.report,
                last,
                row,
                difference.map(|(_, order)| order),
            ) {
                return Err(self.out_of_order(level));
            }
        }
        let mut early = None;
        if self.reads_state {
            (level, early) = self.before_selection(last, row, bench);
        }
        match bench.report.on_selection(row)? {
            Selection::Keep => return Ok(Some((level, early))),
            Selection::Skip => {}
            Selection::End => self.stopped = Some(Status::Completed),
            Selection::Cancel => self.stopped = Some(Status::Cancelled),
        }
        Ok(None)
    }

    /// Computes the keys and values that `on_selection` could change. Other values are better
    /// left until the row is known to be kept.
    #[inline(never)]
    fn before_selection(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        bench: &mut Bench<'_, R>,
    ) -> (usize, Early<R>) {
        let level = self.machine.change_by_memory(bench.report, last, row);
        let prepare = || Box::new(self.machine.prepare(bench.report, row, bench.desk));
        (level, self.layout.values_read_state.then(prepare))
    }

    #[cold]
    fn out_of_order(&self, level: usize) -> Error {
        let key = self
            .machine
            .levels
            .get(level - 1)
            .map_or("the index".into(), |level| format!("`{}`", level.group.name));
        let mend = match self.plan.sorting {
            Sorting::Presorted => "sort the input, or leave out `presorted`",
            _ => {
                "the source does not order this key as Rust does; give the key as `key: |row| ...`"
            }
        };
        let message = format!(
            "this row is out of order: by {key} it belongs before the previous one; {mend}"
        );
        Error::new(ErrorKind::Order, message)
    }

    #[inline(always)]
    fn report(
        &mut self,
        last: Option<&R::Row>,
        row: &R::Row,
        early: Early<R>,
        change: Change,
        bench: &mut Bench<'_, R>,
    ) -> Result<Input<R>> {
        let prepared = match early {
            Some(prepared) => (*prepared)?,
            None => self.machine.prepare(bench.report, row, bench.desk)?,
        };
        self.meter.reported += 1;
        self.machine.report(bench.report, last, row, prepared, change, bench.desk)
    }

    fn report_and_keep(
        &mut self,
        last: Option<Held<'a, R::Row>>,
        row: Held<'a, R::Row>,
        early: Early<R>,
        change: Change,
        bench: &mut Bench<'_, R>,
    ) -> Result<()> {
        let queued = bench.desk.queued;
        let input = self.report(last.as_deref(), &row, early, change, bench)?;
        self.last = Some(row);
        let freed = self.book.record(input, change.level, last, queued..bench.desk.queued)?;
        self.keep_spare(freed);
        self.print(bench)
    }

    #[inline(always)]
    fn print(&mut self, bench: &mut Bench<'_, R>) -> Result<()> {
        match &mut bench.printer {
            Some(printer) => printer.print(bench.desk, &mut self.sections(bench.report)),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn sections<'s>(&'s mut self, report: &'s R) -> PageSections<'s, 'a, R> {
        let Self { book, machine, layout, last, .. } = self;
        PageSections { report, book, machine, layout, last: last.as_deref() }
    }

    pub fn cancel(&mut self) {
        self.stopped = Some(Status::Cancelled);
    }

    /// Reports the rows that were held back, and then the last subtotals and the total.
    pub fn finish(&mut self, bench: &mut Bench<'_, R>) -> Result<Status> {
        if let Some(sorter) = self.sorter.take().filter(|_| self.wants_rows(bench.desk)) {
            let mut sorted = sorter.finish(|a, b| self.plan.compare(bench.report, a, b))?;
            while self.wants_rows(bench.desk)
                && let Some(row) =
                    sorted.next(self.spares.pop(), |a, b| self.plan.compare(bench.report, a, b))?
            {
                self.take_in_order(row, bench)?;
                self.meter.show();
            }
        }
        if self.recording.is_some() {
            let last = self.last.take();
            self.record(last)?;
        }
        // After a cancel by selection the totals that were read ahead would be of a part only.
        if let Some(recording) = self.recording.take().filter(|_| !self.is_cancelled(bench.desk)) {
            self.replay(recording, bench)?;
        }
        if !self.is_cancelled(bench.desk) {
            self.machine.finish(bench.report, self.last.as_deref(), bench.desk)?;
        }
        self.machine.abandon(bench.desk);
        Ok(if self.is_cancelled(bench.desk) { Status::Cancelled } else { Status::Completed })
    }

    fn replay(&mut self, mut recording: Recording<'a, R>, bench: &mut Bench<'_, R>) -> Result<()> {
        self.machine.whole.push(recording.arrange(
            bench.report,
            &self.machine.levels,
            bench.desk,
        )?);
        let depth = self.look_ahead_depth;
        while let Some((row, change)) = recording.next(
            bench.report,
            depth,
            &mut self.machine.upcoming,
            self.spares.pop(),
            bench.desk,
        )? && !bench.desk.is_cancelled()
        {
            let last = self.last.take();
            self.report_and_keep(last, row, None, change, bench)?;
            self.meter.show();
        }
        Ok(())
    }
}
