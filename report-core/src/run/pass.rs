//! One report's way from rows to bands: constrain, sort, select, look ahead, break.

use super::{
    Progress, Status,
    book::{Book, PageSections},
    options::Watcher,
    plan::{Plan, Sorting},
};
use crate::{
    band::{Desk, GridId, Voice},
    breaks::{Change, Machine, Prepared, Recording, Reported},
    error::{Error, ErrorKind, Position, Result},
    pages::Sections,
    report::{Derived, Layout, LevelOps, Levels, Report, Selection},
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

/// Rows that are done with, for the source to fill again.
const MOST_SPARES: usize = 256;

pub(super) struct Pass<'a, R: Report> {
    pub layout: Layout,
    plan: Plan<R>,
    sorter: Option<Sorter<'a, R::Row>>,
    recording: Option<Recording<'a, R>>,
    look_ahead_depth: usize,
    pub machine: Machine<'a, R>,
    book: Book<'a, R>,
    spares: Vec<R::Row>,
    /// Set once no more rows are wanted.
    stopped: Option<Status>,
    progress: Progress,
    /// The share of the source that has been read, and the rows that wait in a sort or a spool.
    share_read: Option<f64>,
    held_back: u64,
    pub watcher: Option<Watcher<'a>>,
}

/// The level whose totals are carried from page to page; 0 is the report.
pub(super) fn carried_level<R: Report>(layout: &Layout, levels: &[LevelOps<R>]) -> Option<usize> {
    let group = levels.iter().position(|level| level.group.carry_forward).map(|index| index + 1);
    group.or(layout.carry_forward.then_some(0))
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
        let carried = carried_level(&layout, &levels);
        let keeps_rows = grid == GridId::default() && (layout.pages_read_rows || carried.is_some());
        Self {
            sorter: (plan.sorting == Sorting::Here)
                .then(|| Sorter::new(plan.codec, desk.sort_memory)),
            recording: (arranges || depth.is_some()).then(|| Recording::new(plan.codec)),
            look_ahead_depth: depth.unwrap_or(0).min(levels.len()),
            machine: Machine::new(levels, &layout, grid, voice, desk),
            book: if keeps_rows { Book::keeping(carried) } else { Book::blank() },
            spares: Vec::new(),
            stopped: None,
            progress: Progress::default(),
            share_read: None,
            held_back: 0,
            watcher: None,
            layout,
            plan,
        }
    }

    #[inline]
    pub fn wants_rows(&mut self, desk: &Desk) -> bool {
        if desk.is_cancelled() {
            self.stopped = Some(Status::Cancelled);
        }
        self.stopped.is_none()
    }

    pub fn read_all(&mut self, mut rows: Rows<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        while self.wants_rows(bench.desk)
            && let Some(row) = rows.next(&mut self.spares)?
        {
            if self.watcher.is_some() && self.progress.read.is_multiple_of(512) {
                self.share_read = rows.stream().and_then(|stream| stream.progress());
            }
            if let Err(error) = self.push(row, bench) {
                return Err(self.locate(error, rows.stream().map(|stream| stream.position())));
            }
        }
        self.share_read = Some(1.0);
        self.wants_rows(bench.desk);
        if let Some(stream) = rows.stream().filter(|_| self.stopped != Some(Status::Cancelled)) {
            bench.desk.rejected += stream.finish()?;
        }
        Ok(())
    }

    /// Names the row that was just pushed, if the error is its fault.
    #[cold]
    pub fn locate(&self, error: Error, position: Option<Position>) -> Error {
        match error.kind() {
            ErrorKind::Order | ErrorKind::Total => error.at(position
                .unwrap_or(Position { row: Some(self.progress.read), ..Position::default() })),
            _ => error,
        }
    }

    #[inline]
    pub fn push(&mut self, row: Held<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        self.progress.read += 1;
        if !self.plan.wants(bench.report, &row) {
            self.keep_spare(Some(row));
        } else if let Some(sorter) = &mut self.sorter {
            let freed = sorter.push(row, |a, b| self.plan.compare(bench.report, a, b))?;
            self.held_back += 1;
            self.keep_spare(freed);
        } else {
            self.held_back += u64::from(self.recording.is_some());
            self.select(row, bench)?;
        }
        self.show_progress();
        Ok(())
    }

    #[inline]
    fn keep_spare(&mut self, row: Option<Held<'a, R::Row>>) {
        if let Some(Held::Owned(row)) = row
            && self.spares.len() < MOST_SPARES
        {
            self.spares.push(row);
        }
    }

    #[inline]
    fn show_progress(&mut self) {
        if let Some(watcher) = &mut self.watcher {
            let reported = self.progress.reported as f64 / self.held_back.max(1) as f64;
            let overall =
                |read| if self.held_back == 0 { read } else { f64::midpoint(read, reported) };
            watcher(Progress { fraction: self.share_read.map(overall), ..self.progress });
        }
    }

    /// Takes a row that comes in index order.
    #[inline]
    fn select(&mut self, row: Held<'a, R::Row>, bench: &mut Bench<'_, R>) -> Result<()> {
        let level = self.level_of(&row, bench.report)?;
        let is_direct = self.recording.is_none();
        // Otherwise nothing can tell, and a row that is skipped is better left uncomputed.
        let early = (is_direct && self.layout.values_read_state)
            .then(|| self.machine.prepare(bench.report, &row, bench.desk));
        match bench.report.on_selection(&row)? {
            Selection::Keep => {}
            Selection::Skip => {
                self.keep_spare(Some(row));
                return Ok(());
            }
            stop => {
                self.stopped = Some(if stop == Selection::End {
                    Status::Completed
                } else {
                    Status::Cancelled
                });
                return Ok(());
            }
        }
        if let Some(recording) = &mut self.recording {
            let freed = recording.push(Some(row), level)?;
            self.keep_spare(freed);
            return Ok(());
        }
        let prepared = match early {
            Some(prepared) => prepared?,
            None => self.machine.prepare(bench.report, &row, bench.desk)?,
        };
        self.report(row, prepared, Change::at(level), bench)
    }

    /// The outermost level at which the row starts a group.
    #[inline]
    fn level_of(&mut self, row: &R::Row, report: &R) -> Result<usize> {
        let last = self.recording.as_ref().map_or(&self.machine.last, |recording| &recording.last);
        let mut level = 1;
        if let Some(last) = last {
            let difference = R::Breaks::difference(report, last, row);
            level = difference.map_or(R::Breaks::COUNT + 1, |(level, _)| level);
            if self.plan.is_out_of_order(report, last, row, difference.map(|(_, order)| order)) {
                return Err(self.out_of_order(level));
            }
        }
        if self.machine.remembers && self.recording.is_none() {
            level = self.machine.change_by_memory(report, row);
        }
        Ok(level)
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

    #[inline]
    fn report(
        &mut self,
        row: Held<'a, R::Row>,
        prepared: Prepared<R>,
        change: Change,
        bench: &mut Bench<'_, R>,
    ) -> Result<()> {
        let queued = bench.desk.queued;
        let Reported { input, previous } =
            self.machine.report(bench.report, row, prepared, change, bench.desk)?;
        self.progress.reported += 1;
        let freed = self.book.record(input, change.level, previous, queued..bench.desk.queued)?;
        self.keep_spare(freed);
        match &mut bench.printer {
            Some(printer) => printer.print(bench.desk, &mut self.sections(bench.report)),
            None => Ok(()),
        }
    }

    #[inline]
    pub fn sections<'s>(&'s mut self, report: &'s R) -> PageSections<'s, 'a, R> {
        PageSections { report, book: &mut self.book, machine: &self.machine, layout: &self.layout }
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
                self.select(row, bench)?;
                self.show_progress();
            }
        }
        // After a cancel by selection the totals that were read ahead would be of a part only.
        self.wants_rows(bench.desk);
        if let Some(recording) =
            self.recording.take().filter(|_| self.stopped != Some(Status::Cancelled))
        {
            self.replay(recording, bench)?;
        }
        self.wants_rows(bench.desk);
        if self.stopped != Some(Status::Cancelled) {
            self.machine.finish(bench.report, bench.desk)?;
            self.wants_rows(bench.desk);
        }
        self.machine.abandon(bench.desk);
        Ok(self.stopped.unwrap_or(Status::Completed))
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
            let prepared = self.machine.prepare(bench.report, &row, bench.desk)?;
            self.report(row, prepared, change, bench)?;
            self.show_progress();
        }
        Ok(())
    }
}
