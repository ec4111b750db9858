//! The file format: a ZIP of XML parts. Reports are unknown here.
//!
//! Whatever grows with the rows is compressed as it is written and waits in a spool, so memory stays
//! flat. The XML keeps to what the schema of ECMA-376 has, and nothing in it depends on the clock.

mod chart;
mod drawing;
mod relations;
mod rows;
mod sheet;
mod styles;
mod xml;
mod zip;

pub(super) use {
    chart::{Chart, shortened},
    drawing::Anchor,
    rows::Number,
    sheet::{BarRun, Printing, Sheet},
    styles::{CellFormat, Formats, TEXT},
    xml::{ColumnName, sheet_prefix},
};

use crate::error::Result;
use relations::{Relation, Relations};
use std::io::Write;
use xml::{DECLARATION, Escaped, SCHEMAS, put};
use zip::Zip;

pub(super) struct Package {
    zip: Zip,
    images: u32,
    pub charts: usize,
}

/// An image's file in the package.
#[derive(Clone, Copy)]
pub(super) struct ImageFile {
    number: u32,
    is_png: bool,
}

impl ImageFile {
    fn name(self) -> String {
        format!("media/image{}.{}", self.number, if self.is_png { "png" } else { "jpeg" })
    }
}

impl Package {
    pub fn new() -> Self {
        Self { zip: Zip::new(), images: 0, charts: 0 }
    }

    /// Moves on to the sheet's next row.
    #[inline]
    pub fn end_row(&mut self, sheet: &mut Sheet) -> Result<()> {
        sheet.rows.end_row();
        sheet.growing_parts().try_for_each(|part| self.zip.drain_if_full(part))
    }

    /// For a sheet that gets no more rows, and so need keep none in memory.
    pub fn set_aside(&mut self, sheet: &mut Sheet) -> Result<()> {
        sheet.growing_parts().try_for_each(|part| self.zip.drain(part))
    }

    /// Takes a PNG or a JPEG.
    pub fn add_image(&mut self, bytes: &[u8]) -> Result<ImageFile> {
        self.images += 1;
        let file = ImageFile { number: self.images, is_png: bytes.starts_with(b"\x89PNG") };
        self.zip.add(&format!("xl/{}", file.name()), [bytes.into()]).map(|()| file)
    }

    pub fn show_image(
        &mut self,
        file: ImageFile,
        sheet: &mut Sheet,
        anchor: &Anchor<'_>,
    ) -> Result<()> {
        self.show(Relation::Image, &file.name(), sheet, anchor)
    }

    pub fn show_chart(
        &mut self,
        chart: &Chart<'_>,
        sheet: &mut Sheet,
        anchor: &Anchor<'_>,
    ) -> Result<()> {
        self.charts += 1;
        let name = format!("charts/chart{}.xml", self.charts);
        self.zip.add(&format!("xl/{name}"), [chart.xml().into()])?;
        self.show(Relation::Chart, &name, sheet, anchor)
    }

    fn show(
        &mut self,
        relation: Relation,
        name: &str,
        sheet: &mut Sheet,
        anchor: &Anchor<'_>,
    ) -> Result<()> {
        let (drawing, target) = (sheet.drawing.get_or_insert_default(), format!("../{name}"));
        drawing.add(relation, &target, sheet.rows.number, anchor, &mut self.zip)
    }

    pub fn write(
        &mut self,
        title: &str,
        sheets: Vec<Sheet>,
        formats: &Formats,
        out: &mut dyn Write,
    ) -> Result<()> {
        let properties = format!(
            r#"{DECLARATION}<cp:coreProperties xmlns:cp="{SCHEMAS}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{}</dc:title></cp:coreProperties>"#,
            Escaped(&shortened(title))
        );
        self.zip.add("[Content_Types].xml", [content_types(&sheets, self.charts).into()])?;
        self.zip.add("docProps/core.xml", [properties.into()])?;
        self.zip.add("xl/styles.xml", [formats.xml().into()])?;
        self.zip.add("xl/workbook.xml", [workbook(&sheets).into()])?;
        let [mut of_package, mut of_workbook]: [Relations; 2] = Default::default();
        of_package.add(Relation::Workbook, "xl/workbook.xml");
        of_package.add(Relation::Properties, "docProps/core.xml");
        for (number, sheet) in (1..).zip(sheets) {
            of_workbook.add(Relation::Sheet, &format!("worksheets/sheet{number}.xml"));
            sheet.finish(number, &mut self.zip)?;
        }
        of_workbook.add(Relation::Styles, "styles.xml");
        of_workbook.finish("xl/workbook.xml", &mut self.zip)?;
        of_package.finish("", &mut self.zip)?;
        self.zip.write(out)
    }
}

fn content_types(sheets: &[Sheet], charts: usize) -> Vec<u8> {
    const FAMILY: &str = "application/vnd.openxmlformats";
    let mut xml = Vec::new();
    put!(xml, r#"{DECLARATION}<Types xmlns="{SCHEMAS}/package/2006/content-types">"#);
    put!(xml, r#"<Default Extension="rels" ContentType="{FAMILY}-package.relationships+xml"/>"#);
    for (extension, kind) in [("xml", "application"), ("png", "image"), ("jpeg", "image")] {
        put!(xml, r#"<Default Extension="{extension}" ContentType="{kind}/{extension}"/>"#);
    }
    let mut part = |name: &str, kind: &str| {
        put!(xml, r#"<Override PartName="/{name}.xml" ContentType="{FAMILY}-{kind}+xml"/>"#)
    };
    part("docProps/core", "package.core-properties");
    part("xl/workbook", "officedocument.spreadsheetml.sheet.main");
    part("xl/styles", "officedocument.spreadsheetml.styles");
    for (number, sheet) in (1..).zip(sheets) {
        part(&format!("xl/worksheets/sheet{number}"), "officedocument.spreadsheetml.worksheet");
        if sheet.drawing.is_some() {
            part(&format!("xl/drawings/drawing{number}"), "officedocument.drawing");
        }
    }
    (1..=charts).for_each(|number| {
        part(&format!("xl/charts/chart{number}"), "officedocument.drawingml.chart")
    });
    put!(xml, "</Types>");
    xml
}

/// The sheets are the workbook's first relations.
fn workbook(sheets: &[Sheet]) -> Vec<u8> {
    let (mut xml, mut names) = (Vec::new(), String::new());
    put!(
        xml,
        r#"{DECLARATION}<workbook xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships">"#
    );
    put!(xml, r#"<fileVersion appName="xl"/><bookViews><workbookView/></bookViews><sheets>"#);
    for (index, sheet) in sheets.iter().enumerate() {
        put!(
            xml,
            r#"<sheet name="{}" sheetId="{1}" r:id="rId{1}"/>"#,
            Escaped(&sheet.name),
            index + 1
        );
        if let Some(rows) = &sheet.repeated_rows {
            let rows = format!("{}${}:${}", sheet_prefix(&sheet.name), rows.start + 1, rows.end);
            names += &format!(
                r#"<definedName name="_xlnm.Print_Titles" localSheetId="{index}">{}</definedName>"#,
                Escaped(&rows)
            );
        }
    }
    put!(xml, "</sheets>");
    if !names.is_empty() {
        put!(xml, "<definedNames>{names}</definedNames>");
    }
    put!(xml, "</workbook>");
    xml
}
