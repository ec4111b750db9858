//! The images and charts that lie over a sheet.

use super::{
    relations::{Relation, Relations},
    xml::{DECLARATION, Escaped, SCHEMAS, put},
    zip::{Part, Zip},
};
use crate::error::Result;

/// Where something lies in the row in hand, and what it shows.
pub(in crate::output::xlsx) struct Anchor<'a> {
    pub column: u16,
    /// In points.
    pub width: f64,
    pub height: f64,
    pub description: &'a str,
}

#[derive(Default)]
pub(super) struct Drawing {
    anchors: Part,
    relations: Relations,
}

const UNITS_IN_POINT: f64 = 12_700.0;
/// On the row's very edge, it would leave a sliver on the printed page before.
const DROP: f64 = 1.5 * UNITS_IN_POINT;

impl Drawing {
    /// `relation` is that of an image or of a chart.
    pub fn add(
        &mut self,
        relation: Relation,
        target: &str,
        row: u32,
        anchor: &Anchor<'_>,
        zip: &mut Zip,
    ) -> Result<()> {
        let (id, xml) = (self.relations.add(relation, target), &mut self.anchors.bytes);
        let [width, height] = [anchor.width, anchor.height]
            .map(|side| (side * UNITS_IN_POINT).round().clamp(1.0, 2e9));
        let (column, description) = (anchor.column, Escaped(anchor.description));
        put!(
            *xml,
            "<xdr:oneCellAnchor><xdr:from><xdr:col>{column}</xdr:col><xdr:colOff>0</xdr:colOff>"
        );
        put!(*xml, "<xdr:row>{row}</xdr:row><xdr:rowOff>{DROP}</xdr:rowOff></xdr:from>");
        put!(*xml, r#"<xdr:ext cx="{width}" cy="{height}"/>"#);
        let extent = format!(r#"<a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/>"#);
        if relation == Relation::Chart {
            put!(
                *xml,
                r#"<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="{id}" name="Chart {id}" descr="{description}"/>"#
            );
            put!(
                *xml,
                "<xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr><xdr:xfrm>{extent}</xdr:xfrm>"
            );
            put!(*xml, r#"<a:graphic><a:graphicData uri="{SCHEMAS}/drawingml/2006/chart">"#);
            put!(
                *xml,
                r#"<c:chart xmlns:c="{SCHEMAS}/drawingml/2006/chart" r:id="rId{id}"/></a:graphicData></a:graphic></xdr:graphicFrame>"#
            );
        } else {
            put!(
                *xml,
                r#"<xdr:pic><xdr:nvPicPr><xdr:cNvPr id="{id}" name="Picture {id}" descr="{description}"/><xdr:cNvPicPr/></xdr:nvPicPr>"#
            );
            put!(
                *xml,
                r#"<xdr:blipFill><a:blip r:embed="rId{id}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>"#
            );
            put!(
                *xml,
                r#"<xdr:spPr><a:xfrm>{extent}</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic>"#
            );
        }
        put!(*xml, "<xdr:clientData/></xdr:oneCellAnchor>");
        zip.drain_if_full(&mut self.anchors)?;
        zip.drain_if_full(&mut self.relations.list)
    }

    pub fn finish(self, name: &str, zip: &mut Zip) -> Result<()> {
        let start = format!(
            r#"{DECLARATION}<xdr:wsDr xmlns:xdr="{SCHEMAS}/drawingml/2006/spreadsheetDrawing" xmlns:a="{SCHEMAS}/drawingml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships">"#
        );
        zip.add(name, [start.into(), self.anchors, "</xdr:wsDr>".into()])?;
        self.relations.finish(name, zip)
    }
}
