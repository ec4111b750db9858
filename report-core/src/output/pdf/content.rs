//! Painting a page's items into its content stream.
//!
//! The stream counts in tenths of a point from the top left corner of the text, so that every
//! number is whole. Fills come first and text after them, in one text object. Only a group of items
//! with an origin of its own ends that object early.

use super::{
    fonts::Fonts,
    marks::{self, Ink, Marks},
    operators::{operator, push_color, set_color},
    text::TextObject,
    tree::Link,
};
use crate::{
    band::ImageId,
    layout::{Area, Decipoints, Item, Length, OpenSides, Origin, PageGeometry, TextItem},
    pages::Page,
    style::Color,
};
use pdf_writer::Rect;
use std::{collections::BTreeSet, io::Write};

#[derive(Default)]
pub(super) struct Painter {
    /// What the last page has.
    pub links: Vec<Link>,
    pub images: BTreeSet<ImageId>,
    pub has_watermark: bool,
    pub text: TextObject,
    /// `None` unless the file is tagged.
    pub marks: Option<Marks>,
    /// The one that is to be painted.
    pub panel: u32,
    fill: Option<Color>,
}

/// The place that items are painted from.
#[derive(Clone, Copy, Default)]
struct Place {
    /// What is added to an item's own place.
    left: Length,
    top: Decipoints,
    /// Where the stream's origin is on the paper, from its bottom left, which links must know.
    origin: (Decipoints, Decipoints),
    is_turned: bool,
}

/// What painting works with.
struct Target<'a> {
    geometry: &'a PageGeometry,
    fonts: &'a mut Fonts,
    out: &'a mut Vec<u8>,
}

impl Painter {
    pub fn new(is_tagged: bool) -> Self {
        Self { marks: is_tagged.then(Marks::default), ..Self::default() }
    }

    pub fn paint(
        &mut self,
        page: &Page<'_>,
        geometry: &PageGeometry,
        fonts: &mut Fonts,
        out: &mut Vec<u8>,
    ) {
        self.links.clear();
        self.images.clear();
        self.marks.iter_mut().for_each(Marks::start_page);
        (self.fill, self.has_watermark) = (None, false);
        self.text.start(geometry.leading);
        out.extend_from_slice(b".1 0 0 .1 0 0 cm 1 0 0 1 ");
        operator(&[geometry.left, geometry.top], b"cm\n", out);
        let target = &mut Target { geometry, fonts, out };
        for region in page.regions {
            self.marks.iter_mut().for_each(Marks::start_band);
            let mut place = Place {
                left: region.left,
                top: region.top,
                origin: (geometry.left, geometry.top),
                is_turned: false,
            };
            for strip in region.strips.iter() {
                self.marks.iter_mut().for_each(|marks| marks.set_tag(None, &[]));
                let mut items = strip.items();
                while let Some((item, text)) = items.next() {
                    self.paint_item(item, text, &mut items, place, target);
                }
                place.top += strip.height;
            }
        }
        self.end_text(target);
    }

    /// A group takes its items from `rest`.
    #[inline(always)]
    fn paint_item<'a>(
        &mut self,
        item: &Item,
        text: &[u8],
        rest: &mut dyn Iterator<Item = (&'a Item, &'a [u8])>,
        place: Place,
        target: &mut Target<'_>,
    ) {
        // PDF's `y` runs upwards, and gives an area's lower edge.
        let upright = |area: Area| Area {
            x: area.x + place.left.decipoints(),
            y: -(place.top + area.y + area.height),
            ..area
        };
        let out = &mut *target.out;
        if self.marks.is_some() {
            self.mark(item, text, out);
        }
        match *item {
            Item::Text(item) => {
                self.text.show(
                    &TextItem { x: item.x + place.left, ..item },
                    text,
                    -(place.top + item.baseline),
                    target.fonts,
                );
            }
            Item::Fill { area, color, radius } => {
                if self.fill.replace(color) != Some(color) {
                    set_color(color, out);
                }
                fill(upright(area), radius, out);
            }
            Item::Outline { area, color, radius, open } => {
                outline(upright(area), color, radius, open, out)
            }
            Item::Image { area, id } => {
                let (Area { x, y, width, height }, zero) = (upright(area), Decipoints::ZERO);
                out.extend_from_slice(b"q ");
                operator(&[width, zero, zero, height, x, y], b"cm", out);
                // Writing to a vector cannot fail.
                writeln!(out, "/I{} Do Q", id.0).ok();
                self.images.insert(id);
            }
            Item::Link { area, .. } => {
                let Area { x, y, width, height } = upright(area);
                let corners = if place.is_turned {
                    [-y - height, x, -y, x + width]
                } else {
                    [x, y, x + width, y + height]
                };
                let [x1, y1, x2, y2] = [0, 1, 2, 3]
                    .map(|at| (corners[at] + [place.origin.0, place.origin.1][at % 2]).points());
                self.links.push(Link { area: Rect::new(x1, y1, x2, y2), address: text.into() });
            }
            Item::Path { x, y, color, stroke, .. } => {
                self.fill = None;
                push_color(color, out);
                match stroke {
                    Some(width) => {
                        out.extend_from_slice(b"RG 1 j ");
                        operator(&[width], b"w ", out);
                    }
                    None => out.extend_from_slice(b"rg "),
                }
                for (number, [right, down]) in Item::corners(text).enumerate() {
                    operator(
                        &[place.left.decipoints() + x + right, -(place.top + y + down)],
                        if number == 0 { b"m " } else { b"l " },
                        out,
                    );
                }
                out.extend_from_slice(if stroke.is_some() { b"S\n" } else { b"f\n" });
            }
            Item::Group { origin: Origin::Panel(panel), items } => {
                rest.take(if panel == self.panel { 0 } else { items as usize }).for_each(drop);
            }
            Item::Group { origin, items } => {
                self.paint_group(origin, &mut rest.take(items as usize), place, target)
            }
            Item::Characters { .. } | Item::Tag { .. } | Item::StartOfBand => {}
        }
    }

    #[inline(never)]
    fn paint_group<'a>(
        &mut self,
        origin: Origin,
        items: &mut dyn Iterator<Item = (&'a Item, &'a [u8])>,
        outer: Place,
        target: &mut Target<'_>,
    ) {
        let [width, height] =
            [target.geometry.points.0, target.geometry.points.1].map(Decipoints::from_points);
        let on_paper = |x, y| (x - outer.origin.0, y - outer.origin.1);
        let (start, (x, y)): (&[u8], _) = match origin {
            Origin::OnPaper { left, top } => (b"q 1 0 0 1 ", on_paper(left, height - top)),
            Origin::Turned { x, y } => {
                (b"q 0 1 -1 0 ", (outer.left.decipoints() + x, -(outer.top + y)))
            }
            Origin::Panel(_) => return,
            Origin::Watermark => {
                (b"q /Faint gs .819 .574 -.574 .819 ", on_paper(width / 2, height / 2))
            }
        };
        self.has_watermark |= matches!(origin, Origin::Watermark);
        self.end_text(target);
        target.out.extend_from_slice(start);
        operator(&[x, y], b"cm\n", target.out);
        let is_turned = matches!(origin, Origin::Turned { .. });
        let place = Place {
            origin: (outer.origin.0 + x, outer.origin.1 + y),
            is_turned,
            ..Place::default()
        };
        while let Some((item, text)) = items.next() {
            self.paint_item(item, text, items, place, target);
        }
        self.end_text(target);
        target.out.extend_from_slice(b"Q\n");
    }

    /// Starts the mark that the item needs, before it is painted.
    #[inline(never)]
    fn mark(&mut self, item: &Item, text: &[u8], out: &mut Vec<u8>) {
        let Some(marks) = &mut self.marks else { return };
        let ink = match *item {
            Item::Text(_) => {
                return marks
                    .before(Ink::Text)
                    .into_iter()
                    .for_each(|change| self.text.switch_mark(change));
            }
            Item::Tag { tag, .. } => return marks.set_tag(Some(tag), text),
            Item::StartOfBand => return marks.start_band(),
            Item::Link { .. } => return marks.note_link(self.links.len() as u32),
            Item::Group { .. } | Item::Characters { .. } => return,
            Item::Fill { .. } | Item::Outline { .. } => Ink::Decoration,
            Item::Path { .. } => Ink::Drawing,
            Item::Image { id, .. } => {
                marks.note_image(id);
                Ink::Drawing
            }
        };
        marks.before(ink).into_iter().for_each(|change| marks::switch(change, out));
    }

    fn end_text(&mut self, target: &mut Target<'_>) {
        let [in_graphics, in_text] = self.marks.as_mut().map_or([false; 2], Marks::end_all);
        target.out.extend_from_slice(if in_graphics { b"EMC\n" } else { b"" });
        self.text.finish(in_text, target.out);
        self.text.start(target.geometry.leading);
        self.fill = None;
    }
}

/// Strokes each side from its top to its bottom, with the corners of the ends that are closed.
fn outline(
    Area { x, y, width, height }: Area,
    color: Color,
    radius: Decipoints,
    open: OpenSides,
    out: &mut Vec<u8>,
) {
    let (middle, top) = (x + width / 2, y + height);
    let radius = radius.min(width / 2).min(height / 2);
    let pull = radius * 45 / 100;
    push_color(color, out);
    out.extend_from_slice(b"RG 5 w ");
    for (side, inwards) in [(x, 1), (x + width, -1)] {
        if open.top {
            operator(&[side, top], b"m ", out);
        } else {
            operator(&[middle, top], b"m ", out);
            operator(&[side + radius * inwards, top], b"l ", out);
            operator(
                &[side + pull * inwards, top, side, top - pull, side, top - radius],
                b"c ",
                out,
            );
        }
        if open.bottom {
            operator(&[side, y], b"l ", out);
        } else {
            operator(&[side, y + radius], b"l ", out);
            operator(
                &[side, y + pull, side + pull * inwards, y, side + radius * inwards, y],
                b"c ",
                out,
            );
            operator(&[middle, y], b"l ", out);
        }
    }
    out.extend_from_slice(b"S\n");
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
