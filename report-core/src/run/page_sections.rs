//! Calling the outermost report's page sections, with the totals of the page in hand.
//!
//! The paginator knows sections only through [`Sections`], which hides the report's types. A section
//! may be written many times for one page, so it gets the report without the right to change it.

use super::page_totals::PageTotals;
use crate::{
    band::{Band, Count, Counted, GridId, Out, PageCount, Role, RunContext, Section, Visibility},
    breaks::{BreakEngine, ScopeTotalsView},
    error::Result,
    pages::{PageFacts, Sections},
    report::{AtPage, Layout, Report},
    style::Color,
};

pub(super) struct PageSections<'s, 'a, R: Report> {
    pub report: &'s R,
    pub page_totals: &'s mut PageTotals<'a, R>,
    pub engine: &'s BreakEngine<R>,
    /// The newest row.
    pub last: Option<&'s R::Row>,
    pub layout: &'s Layout,
}

impl<R: Report> Sections for PageSections<'_, '_, R> {
    fn try_rows(&mut self, through: u64) -> Result<()> {
        self.page_totals.try_rows(through)
    }

    fn place_rows(&mut self, through: u64) -> Result<()> {
        self.page_totals.place_rows(through)
    }

    fn turn_page(&mut self) {
        self.page_totals.turn_page();
    }

    fn start_document(&mut self) {
        self.page_totals.start_document();
    }

    fn write(
        &mut self,
        section: Section,
        facts: PageFacts,
        context: &mut RunContext,
    ) -> Result<Box<Band>> {
        let mut band = context.pool.take(Role::Section(section), GridId::MAIN, 0);
        let watermark = self.layout.watermark.as_ref().filter(|_| section == Section::PageTop);
        if section.is_blank_by_default() && !R::HAS_OTHER_SECTIONS && watermark.is_none() {
            return Ok(band);
        }
        let [top, foot] = self.page_totals.top_and_foot();
        let here = if section.is_at_top() { top } else { foot };
        let scope = match section {
            Section::BroughtForward | Section::CarriedForward => here.carried(),
            _ => &foot.page,
        };
        let [first_row, last_row] = self.page_totals.first_and_last(facts.row, self.last);
        let [first_groups, last_groups] = match self.layout.pages_read_groups {
            true => self.page_totals.groups(facts.row),
            false => Default::default(),
        };
        // An endless page's rows may all have been placed before its top is written.
        let (is_endless_top, none) = (!facts.paged && section.is_at_top(), R::Totals::default());
        let count = |counted| {
            PageCount(if facts.paged { Count::Awaited(counted) } else { Count::Known(facts.page) })
        };
        let at = AtPage {
            page: facts.page,
            pages: count(Counted::Series),
            report_page: facts.report_page,
            report_pages: count(Counted::Document),
            paged: facts.paged,
            totals: &scope.totals,
            count: scope.count,
            running: if is_endless_top { &none } else { &here.running.totals },
            grand: &self.engine.whole.first().unwrap_or(&foot.running).totals,
            first_row,
            last_row,
            continued: facts.continued,
            continues: facts.open_levels > 0,
            open_levels: facts.open_levels,
            layout: self.layout,
            groups: if section.is_at_top() { first_groups } else { last_groups },
        };
        // The break engine has run ahead, so only the report's whole still holds here.
        let whole = self.engine.whole.get(..1).unwrap_or_default();
        let figures = ScopeTotalsView {
            totals: at.totals,
            so_far: &[],
            whole,
            derived: &self.engine.derived,
        };
        let mut out = Out::new(context, &mut band, Visibility::Full, &figures);
        let handler = match section {
            Section::PageTop => R::on_page_top,
            Section::ReportHeader => R::on_report_header,
            Section::PageHeader => R::on_page_header,
            Section::PageTitle => R::on_page_title,
            Section::BroughtForward => R::on_brought_forward,
            Section::CarriedForward => R::on_carried_forward,
            Section::PageTotal => R::on_page_total,
            Section::PageFooter => R::on_page_footer,
            Section::ReportFooter => R::on_report_footer,
            Section::PageBottom => R::on_page_bottom,
        };
        if let Some(watermark) = watermark {
            out.blank().center(format_args!("*** {watermark} ***")).bold().color(Color::GRAY);
        }
        handler(self.report, &mut out, at)?;
        context.take_error()?;
        Ok(band)
    }
}
