//! Painting a page's items into its content stream.
//!
//! The stream counts in tenths of a point from the top left corner of the text, so that every
//! number is whole. All fills come first and all text after them, in one text object.

use super::{
    fonts::Fonts,
    operators::{operator, set_color},
    text::TextObject,
    tree::Link,
};
use crate::{
    layout::{Area, Decipoints, Item, PageGeometry, Strip},
    pages::Page,
    style::Color,
};
use pdf_writer::Rect;
use std::{collections::BTreeSet, io::Write};

#[derive(Default)]
pub(super) struct Painter {
    /// The links of the last page.
    pub links: Vec<Link>,
    /// The images of every page so far.
    pub images: BTreeSet<u32>,
    pub text: TextObject,
    fill: Option<Color>,
}

impl Painter {
    pub fn paint(
        &mut self,
        page: &Page<'_>,
        geometry: &PageGeometry,
        fonts: &mut Fonts,
        out: &mut Vec<u8>,
    ) {
        self.links.clear();
        self.fill = None;
        self.text.start(geometry.leading);
        out.extend_from_slice(b".1 0 0 .1 0 0 cm 1 0 0 1 ");
        operator(&[geometry.left, geometry.top], b"cm\n", out);
        for region in page.regions {
            let mut top = region.top;
            for strip in region.strips.iter() {
                self.paint_strip(strip, top, geometry, fonts, out);
                top += strip.height;
            }
        }
        self.text.finish(out);
    }

    #[inline(always)]
    fn paint_strip(
        &mut self,
        strip: Strip<'_>,
        top: Decipoints,
        geometry: &PageGeometry,
        fonts: &mut Fonts,
        out: &mut Vec<u8>,
    ) {
        // PDF's `y` runs upwards, and gives an area's lower edge.
        let upright = |area: Area| Area { y: -(top + area.y + area.height), ..area };
        for (item, text) in strip.items() {
            match *item {
                Item::Text(ref item) => self.text.show(item, text, -(top + item.baseline), fonts),
                Item::Fill { area, color, radius } => {
                    if self.fill.replace(color) != Some(color) {
                        set_color(color, out);
                    }
                    fill(upright(area), radius, out);
                }
                Item::Image { area, number } => {
                    let Area { x, y, width, height } = upright(area);
                    let zero = Decipoints::ZERO;
                    out.extend_from_slice(b"q ");
                    operator(&[width, zero, zero, height, x, y], b"cm", out);
                    // Writing to a vector cannot fail.
                    writeln!(out, "/I{number} Do Q").ok();
                    self.images.insert(number);
                }
                Item::Link { area, .. } => {
                    let Area { x, y, width, height } = upright(area);
                    let (x, y) = (x + geometry.left, y + geometry.top);
                    let [x1, y1, x2, y2] = [x, y, x + width, y + height].map(Decipoints::points);
                    self.links.push(Link { area: Rect::new(x1, y1, x2, y2), address: text.into() });
                }
                Item::Characters { .. } => {}
            }
        }
    }
}

#[inline]
fn fill(Area { x, y, width, height }: Area, radius: Decipoints, out: &mut Vec<u8>) {
    if radius == Decipoints::ZERO {
        return operator(&[x, y, width, height], b"re f\n", out);
    }
    let (right, top) = (x + width, y + height);
    let radius = radius.min(width / 2).min(height / 2);
    // The control points of a quarter circle lie this far from the corner.
    let pull = radius * 45 / 100;
    operator(&[x + radius, y], b"m ", out);
    operator(&[right - radius, y], b"l ", out);
    operator(&[right - pull, y, right, y + pull, right, y + radius], b"c ", out);
    operator(&[right, top - radius], b"l ", out);
    operator(&[right, top - pull, right - pull, top, right - radius, top], b"c ", out);
    operator(&[x + radius, top], b"l ", out);
    operator(&[x + pull, top, x, top - pull, x, top - radius], b"c ", out);
    operator(&[x, y + radius], b"l ", out);
    operator(&[x, y + pull, x + pull, y, x + radius, y], b"c f\n", out);
}
