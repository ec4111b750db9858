//! A chart's part. It refers to its cells, and repeats what they hold for readers that only show it.

use super::xml::{ColumnName, DECLARATION, Escaped, Hex, SCHEMAS, put, sheet_prefix};
use crate::{
    band::StoredChart,
    layout::chart::series_color,
    style::{Color, chart::ChartKind},
};

pub(in crate::output::xlsx) struct Chart<'a> {
    pub stored: &'a StoredChart,
    /// The sheet of its data, and the row there, from 0, of its title and the names of its series.
    /// Each row below has a label and its numbers.
    pub sheet: &'a str,
    pub top_row: u32,
    pub number_format: &'a str,
    pub accent: Color,
}

/// What a chart's cells and labels hold of a text.
pub(in crate::output::xlsx) fn shortened(text: &str) -> String {
    crate::text::printable(text).chars().take(255).collect()
}

impl Chart<'_> {
    pub(super) fn xml(&self) -> Vec<u8> {
        let (chart, mut xml) = (self.stored, Vec::new());
        put!(
            xml,
            r#"{DECLARATION}<c:chartSpace xmlns:c="{SCHEMAS}/drawingml/2006/chart" xmlns:a="{SCHEMAS}/drawingml/2006/main">"#
        );
        put!(xml, r#"<c:roundedCorners val="0"/><c:chart>"#);
        // A title that looks like a reference must stay text, so it is read from its cell.
        if !chart.title.is_empty() {
            put!(
                xml,
                r#"<c:title><c:tx>{}</c:tx><c:overlay val="0"/>"#,
                self.texts(0, 0, [&chart.title])
            );
            put!(
                xml,
                r#"<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="1100" b="1"/></a:pPr></a:p></c:txPr></c:title>"#
            );
        }
        put!(
            xml,
            r#"<c:autoTitleDeleted val="{}"/><c:plotArea><c:layout/>"#,
            u8::from(chart.title.is_empty())
        );
        self.plot(&mut xml);
        if chart.kind != ChartKind::Pie {
            self.axes(&mut xml);
        }
        put!(xml, "</c:plotArea>");
        if chart.kind == ChartKind::Pie || chart.names.len() > 1 {
            let side = if chart.kind == ChartKind::Pie { "r" } else { "b" };
            put!(xml, r#"<c:legend><c:legendPos val="{side}"/><c:overlay val="0"/></c:legend>"#);
        }
        put!(xml, r#"<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/></c:chart>"#);
        put!(
            xml,
            "<c:spPr>{}<a:ln>{}</a:ln></c:spPr></c:chartSpace>",
            solid(Color::WHITE),
            solid(GRID)
        );
        xml
    }

    fn plot(&self, xml: &mut Vec<u8>) {
        const AXES: &str = r#"<c:axId val="1"/><c:axId val="2"/>"#;
        let chart = self.stored;
        let series: String = (0..chart.names.len()).map(|number| self.series(number)).collect();
        match chart.kind {
            ChartKind::Pie => put!(
                *xml,
                r#"<c:pieChart><c:varyColors val="1"/>{series}<c:firstSliceAng val="0"/></c:pieChart>"#
            ),
            ChartKind::Lines => put!(
                *xml,
                r#"<c:lineChart><c:grouping val="standard"/><c:varyColors val="0"/>{series}<c:marker val="1"/>{AXES}</c:lineChart>"#
            ),
            ChartKind::Bars | ChartKind::Columns => {
                let direction = if chart.kind == ChartKind::Bars { "bar" } else { "col" };
                let (grouping, overlap) =
                    if chart.is_stacked { ("stacked", 100) } else { ("clustered", 0) };
                put!(
                    *xml,
                    r#"<c:barChart><c:barDir val="{direction}"/><c:grouping val="{grouping}"/><c:varyColors val="0"/>"#
                );
                put!(
                    *xml,
                    r#"{series}<c:gapWidth val="45"/><c:overlap val="{overlap}"/>{AXES}</c:barChart>"#
                );
            }
        }
    }

    fn series(&self, number: usize) -> String {
        let (chart, column) = (self.stored, number as u16 + 1);
        let fill = |number| solid(series_color(number, self.accent));
        let (own, name) = (fill(number), self.texts(column, 0, [&chart.names[number]]));
        let look = match chart.kind {
            ChartKind::Pie => {
                let slice = |slice| {
                    format!(
                        r#"<c:dPt><c:idx val="{slice}"/><c:bubble3D val="0"/><c:spPr>{}</c:spPr></c:dPt>"#,
                        fill(slice)
                    )
                };
                let labels = concat!(
                    r#"<c:dLbls><c:dLblPos val="outEnd"/><c:showLegendKey val="0"/><c:showVal val="0"/><c:showCatName val="0"/>"#,
                    r#"<c:showSerName val="0"/><c:showPercent val="1"/><c:showBubbleSize val="0"/></c:dLbls>"#,
                );
                (0..chart.rows.len()).map(slice).collect::<String>() + labels
            }
            ChartKind::Lines => format!(
                r#"<c:spPr><a:ln w="22225">{own}</a:ln></c:spPr><c:marker><c:symbol val="circle"/><c:size val="4"/><c:spPr>{own}</c:spPr></c:marker>"#
            ),
            ChartKind::Bars | ChartKind::Columns => {
                format!(r#"<c:spPr>{own}</c:spPr><c:invertIfNegative val="0"/>"#)
            }
        };
        let labels = self.texts(0, 1, chart.rows.iter().map(|row| &row.label));
        let numbers =
            chart.rows.iter().map(|row| Some(row.numbers.get(number).copied()??.to_string()));
        let numbers = self.cells("num", column, 1, numbers.collect());
        let end = if chart.kind == ChartKind::Lines { r#"<c:smooth val="0"/>"# } else { "" };
        format!(
            r#"<c:ser><c:idx val="{number}"/><c:order val="{number}"/><c:tx>{name}</c:tx>{look}<c:cat>{labels}</c:cat><c:val>{numbers}</c:val>{end}</c:ser>"#
        )
    }

    /// The keys of bars run downwards, which would put their numbers at the top.
    fn axes(&self, xml: &mut Vec<u8>) {
        let (order, keys_at, numbers_at, labels_at) = match self.stored.kind {
            ChartKind::Bars => ("maxMin", "l", "t", "high"),
            _ => ("minMax", "b", "l", "nextTo"),
        };
        let ticks = r#"<c:majorTickMark val="out"/><c:minorTickMark val="none"/>"#;
        put!(
            *xml,
            r#"<c:catAx><c:axId val="1"/><c:scaling><c:orientation val="{order}"/></c:scaling><c:delete val="0"/>"#
        );
        put!(
            *xml,
            r#"<c:axPos val="{keys_at}"/>{ticks}<c:tickLblPos val="low"/><c:crossAx val="2"/><c:crosses val="autoZero"/></c:catAx>"#
        );
        put!(
            *xml,
            r#"<c:valAx><c:axId val="2"/><c:scaling><c:orientation val="minMax"/></c:scaling><c:delete val="0"/>"#
        );
        put!(
            *xml,
            r#"<c:axPos val="{numbers_at}"/><c:majorGridlines><c:spPr><a:ln>{}</a:ln></c:spPr></c:majorGridlines>"#,
            solid(GRID)
        );
        put!(
            *xml,
            r#"<c:numFmt formatCode="{}" sourceLinked="0"/>{ticks}<c:tickLblPos val="{labels_at}"/>"#,
            Escaped(self.number_format)
        );
        put!(
            *xml,
            r#"<c:crossAx val="1"/><c:crosses val="autoZero"/><c:crossBetween val="between"/></c:valAx>"#
        );
    }

    fn texts<'t>(
        &self,
        column: u16,
        row: u32,
        texts: impl IntoIterator<Item = &'t String>,
    ) -> String {
        self.cells(
            "str",
            column,
            row,
            texts.into_iter().map(|text| Some(shortened(text))).collect(),
        )
    }

    /// A reference to cells down a column, from this row of the chart's own. `kind` starts its tags.
    fn cells(&self, kind: &str, column: u16, row: u32, values: Vec<Option<String>>) -> String {
        let (sheet, column, first) =
            (sheet_prefix(self.sheet), ColumnName(column), self.top_row + row + 1);
        let (count, mut range) = (values.len(), format!("{sheet}${column}${first}"));
        if count > 1 {
            range += &format!(":${column}${}", first + count as u32 - 1);
        }
        let point = |(index, value): (usize, Option<String>)| {
            Some(format!(r#"<c:pt idx="{index}"><c:v>{}</c:v></c:pt>"#, Escaped(&value?)))
        };
        let (range, points) =
            (Escaped(&range), values.into_iter().enumerate().filter_map(point).collect::<String>());
        format!(
            r#"<c:{kind}Ref><c:f>{range}</c:f><c:{kind}Cache><c:ptCount val="{count}"/>{points}</c:{kind}Cache></c:{kind}Ref>"#
        )
    }
}

const GRID: Color = Color([0xe1, 0xe6, 0xec]);

fn solid(color: Color) -> String {
    format!(r#"<a:solidFill><a:srgbClr val="{}"/></a:solidFill>"#, Hex(color))
}
