//! One sheet: its rows, and the lists that stand before and after them.

use super::{
    drawing::Drawing,
    relations::{Relation, Relations},
    rows::Rows,
    xml::{ColumnName, DECLARATION, Escaped, Hex, SCHEMAS, put},
    zip::{Part, Zip},
};
use crate::{
    error::Result,
    style::{Color, Orientation},
};
use std::ops::Range;

/// What a spreadsheet allows.
const MAX_PAGE_BREAKS: usize = 1023;
const LONGEST_ADDRESS: usize = 2079;
const EXCEL_2010: &str = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main";

#[derive(Default)]
pub(in crate::output::xlsx) struct Sheet {
    pub name: String,
    pub rows: Rows,
    /// In characters.
    pub widths: Vec<f64>,
    /// How many rows stay in view.
    pub frozen_rows: u32,
    /// The rows that head each printed page.
    pub repeated_rows: Option<Range<u32>>,
    /// `None` for a sheet that is not meant for paper, which keeps its grid.
    pub printing: Option<Printing>,
    pub bars: Vec<BarRun>,
    page_breaks: Vec<u32>,
    merged: Option<Part>,
    links: Option<Part>,
    relations: Relations,
    pub(super) drawing: Option<Drawing>,
}

#[derive(Clone)]
pub(in crate::output::xlsx) struct Printing {
    pub paper_code: Option<u8>,
    pub orientation: Orientation,
    /// In inches: top, right, bottom and left.
    pub margins: [f64; 4],
    /// With its codes.
    pub footer: String,
}

/// Neighbouring cells of a column that have bars.
pub(in crate::output::xlsx) struct BarRun {
    pub column: u16,
    pub rows: Range<u32>,
    /// The value of a full bar.
    pub full: f64,
    pub color: Color,
}

impl Sheet {
    pub fn new(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Makes one cell of these columns of the row in hand.
    pub fn merge(&mut self, first: u16, last: u16) {
        let (first, last, row) = (ColumnName(first), ColumnName(last), self.rows.number + 1);
        put!(
            self.merged.get_or_insert_default().bytes,
            r#"<mergeCell ref="{first}{row}:{last}{row}"/>"#
        );
    }

    /// Makes a link of a cell of the row in hand. `false` if the address is too long.
    pub fn link(&mut self, column: u16, address: &str) -> bool {
        let address = as_uri(address);
        if address.len() > LONGEST_ADDRESS {
            return false;
        }
        let (column, row) = (ColumnName(column), self.rows.number + 1);
        let id = self.relations.add(Relation::Link, &address);
        put!(
            self.links.get_or_insert_default().bytes,
            r#"<hyperlink ref="{column}{row}" r:id="rId{id}"/>"#
        );
        true
    }

    /// Has the row in hand start a printed page. `false` if the sheet has no room for that.
    pub fn break_page(&mut self) -> bool {
        let row = self.rows.number;
        if row == 0 || self.page_breaks.last() == Some(&row) {
            return true;
        }
        let has_room = self.page_breaks.len() < MAX_PAGE_BREAKS;
        self.page_breaks.extend(has_room.then_some(row));
        has_room
    }

    /// The parts that grow with the rows.
    pub(super) fn growing_parts(&mut self) -> impl Iterator<Item = &mut Part> {
        let lists = [&mut self.merged, &mut self.links].into_iter().flatten();
        [&mut self.rows.ended, &mut self.relations.list].into_iter().chain(lists)
    }

    /// `number` counts from 1.
    pub(super) fn finish(mut self, number: usize, zip: &mut Zip) -> Result<()> {
        let mut drawing = None;
        if let Some(part) = self.drawing.take() {
            part.finish(&format!("xl/drawings/drawing{number}.xml"), zip)?;
            drawing = Some(
                self.relations.add(Relation::Drawing, &format!("../drawings/drawing{number}.xml")),
            );
        }
        let (start, bars, end) = (self.start(number), self.bar_rules(), self.end(drawing));
        let listed = |name: &str, list: Option<Part>| {
            list.into_iter()
                .flat_map(move |list| {
                    [format!("<{name}>").into(), list, format!("</{name}>").into()]
                })
                .collect::<Vec<Part>>()
        };
        let mut parts = vec![start.into(), self.rows.ended, "</sheetData>".into()];
        parts.extend(listed("mergeCells", self.merged));
        parts.push(bars.into());
        parts.extend(listed("hyperlinks", self.links));
        parts.push(end.into());
        let name = format!("xl/worksheets/sheet{number}.xml");
        zip.add(&name, parts)?;
        self.relations.finish(&name, zip)
    }

    /// All that stands before the rows.
    fn start(&self, number: usize) -> Vec<u8> {
        let mut xml = Vec::new();
        put!(
            xml,
            r#"{DECLARATION}<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships">"#
        );
        let mut view = String::from(if number == 1 { r#" tabSelected="1""# } else { "" });
        if self.printing.is_some() {
            put!(xml, r#"<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>"#);
            view += r#" showGridLines="0""#;
        }
        let last_column = ColumnName(self.rows.widest.saturating_sub(1) as u16);
        put!(xml, r#"<dimension ref="A1:{last_column}{}"/>"#, self.rows.number.max(1));
        put!(xml, r#"<sheetViews><sheetView{view} workbookViewId="0">"#);
        if let frozen @ 1.. = self.frozen_rows {
            put!(
                xml,
                r#"<pane ySplit="{frozen}" topLeftCell="A{}" activePane="bottomLeft" state="frozen"/>"#,
                frozen + 1
            );
            put!(xml, r#"<selection pane="bottomLeft"/>"#);
        }
        put!(
            xml,
            r#"</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15" outlineLevelRow="{}"/><cols>"#,
            self.rows.deepest
        );
        let mut first = 1;
        for alike in self.widths.chunk_by(|a, b| a == b) {
            // A character is seven pixels, a cell's padding five, and a width counts in 256ths.
            let width = (((alike[0] * 7.0).round() + 5.0) / 7.0 * 256.0).floor() / 256.0;
            let (last, width) = (first + alike.len() - 1, width.min(255.0));
            put!(xml, r#"<col min="{first}" max="{last}" width="{width}" customWidth="1"/>"#);
            first = last + 1;
        }
        put!(xml, "</cols><sheetData>");
        xml
    }

    /// The bars as every spreadsheet knows them. The extension in `end` makes them solid.
    fn bar_rules(&self) -> Vec<u8> {
        let mut xml = Vec::new();
        for (priority, run) in (1..).zip(&self.bars) {
            let (cells, full, color, id) =
                (run.cells(), run.full, Hex(run.color), bar_id(priority));
            put!(
                xml,
                r#"<conditionalFormatting sqref="{cells}"><cfRule type="dataBar" priority="{priority}">"#
            );
            put!(
                xml,
                r#"<dataBar><cfvo type="min"/><cfvo type="num" val="{full}"/><color rgb="FF{color}"/></dataBar>"#
            );
            put!(
                xml,
                r#"<extLst><ext xmlns:x14="{EXCEL_2010}" uri="{{B025F937-C7B1-47D3-B67F-A62EFF666E3E}}">"#
            );
            put!(xml, "<x14:id>{id}</x14:id></ext></extLst></cfRule></conditionalFormatting>");
        }
        xml
    }

    /// All that stands after the links. `drawing` is the number of that relation.
    fn end(&self, drawing: Option<usize>) -> Vec<u8> {
        let mut xml = Vec::new();
        if let Some(Printing {
            paper_code,
            orientation,
            margins: [top, right, bottom, left],
            footer,
        }) = &self.printing
        {
            put!(
                xml,
                r#"<pageMargins left="{left}" right="{right}" top="{top}" bottom="{}" header="{}" footer="{}"/>"#,
                bottom + 0.25,
                top / 2.0,
                bottom * 0.75
            );
            let paper =
                paper_code.map(|code| format!(r#" paperSize="{code}""#)).unwrap_or_default();
            let orientation =
                if *orientation == Orientation::Landscape { "landscape" } else { "portrait" };
            put!(xml, r#"<pageSetup{paper} fitToHeight="0" orientation="{orientation}"/>"#);
            put!(xml, "<headerFooter><oddFooter>{}</oddFooter></headerFooter>", Escaped(footer));
        }
        if let count @ 1.. = self.page_breaks.len() {
            put!(xml, r#"<rowBreaks count="{count}" manualBreakCount="{count}">"#);
            self.page_breaks
                .iter()
                .for_each(|row| put!(xml, r#"<brk id="{row}" max="16383" man="1"/>"#));
            put!(xml, "</rowBreaks>");
        }
        drawing.into_iter().for_each(|id| put!(xml, r#"<drawing r:id="rId{id}"/>"#));
        if !self.bars.is_empty() {
            put!(
                xml,
                r#"<extLst><ext xmlns:x14="{EXCEL_2010}" xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main" "#
            );
            put!(
                xml,
                r#"uri="{{78C0D931-6437-407d-A8EE-F0AAD7539E65}}"><x14:conditionalFormattings>"#
            );
            for (priority, run) in (1..).zip(&self.bars) {
                put!(
                    xml,
                    r#"<x14:conditionalFormatting><x14:cfRule type="dataBar" id="{}">"#,
                    bar_id(priority)
                );
                put!(
                    xml,
                    r#"<x14:dataBar minLength="0" maxLength="100" gradient="0"><x14:cfvo type="autoMin"/>"#
                );
                put!(xml, r#"<x14:cfvo type="num"><xm:f>{}</xm:f></x14:cfvo>"#, run.full);
                put!(
                    xml,
                    r#"<x14:negativeFillColor rgb="FFFF0000"/><x14:axisColor rgb="FF000000"/></x14:dataBar>"#
                );
                put!(
                    xml,
                    "</x14:cfRule><xm:sqref>{}</xm:sqref></x14:conditionalFormatting>",
                    run.cells()
                );
            }
            put!(xml, "</x14:conditionalFormattings></ext></extLst>");
        }
        put!(xml, "</worksheet>");
        xml
    }
}

impl BarRun {
    fn cells(&self) -> String {
        format!("{0}{1}:{0}{2}", ColumnName(self.column), self.rows.start + 1, self.rows.end)
    }
}

/// Ties a bar's rule to its extension.
fn bar_id(priority: u32) -> String {
    format!("{{00000000-0000-4000-8000-{priority:012X}}}")
}

/// Brackets, and a `%` that starts no escape, would make Excel take the file for damaged.
fn as_uri(address: &str) -> String {
    let starts_escape = |at: usize| {
        address
            .as_bytes()
            .get(at + 1..at + 3)
            .is_some_and(|two| two.iter().all(u8::is_ascii_hexdigit))
    };
    let mut uri = String::new();
    for (at, c) in address.char_indices() {
        match c {
            '%' if starts_escape(at) => uri.push(c),
            '%' | '[' | ']' => uri += &format!("%{:02X}", u32::from(c)),
            c => uri.push(c),
        }
    }
    uri
}
