//! From a page's strips to its content stream.

use super::{
    geometry::Sheet,
    marks::{Area, Ink, Mark, push_number},
    tree::Link,
};
use crate::{pages::Page, style::Color};
use pdf_writer::Rect;
use std::{collections::BTreeSet, io::Write};

/// The stream counts in tenths of a point from the top left corner of the text, so that every
/// number is whole. All fills come first and all text after them, in one text object.
#[derive(Default)]
pub(super) struct Painter {
    pub links: Vec<Link>,
    /// The images of every page so far.
    pub images: BTreeSet<u32>,
    text: Vec<u8>,
    fill: Option<Color>,
    ink: Option<Ink>,
    line_start: (i32, i32),
}

impl Painter {
    pub fn paint(&mut self, page: &Page<'_>, sheet: &Sheet, out: &mut Vec<u8>) {
        self.links.clear();
        self.text.clear();
        (self.fill, self.ink, self.line_start) = (None, None, (0, 0));
        out.extend_from_slice(b".1 0 0 .1 0 0 cm ");
        operator(&[1, 0, 0, 1, sheet.left, sheet.top], b"cm\n", out);
        let mut y = 0;
        for (bytes, height) in page.top.iter().chain(page.body.iter()).chain(page.filler.iter()) {
            self.paint_strip(bytes, y, sheet, out);
            y += height as i32;
        }
        // A page of few lines is shorter than the paper, and its foot still belongs at the foot.
        y = (y + page.gap as i32).max(sheet.room - page.bottom.height() as i32);
        for (bytes, height) in page.bottom.iter() {
            self.paint_strip(bytes, y, sheet, out);
            y += height as i32;
        }
        out.extend_from_slice(b"BT ");
        operator(&[sheet.leading], b"TL\n", out);
        out.extend_from_slice(&self.text);
        out.extend_from_slice(b"ET");
    }

    #[inline]
    fn paint_strip(&mut self, mut strip: &[u8], top: i32, sheet: &Sheet, out: &mut Vec<u8>) {
        let upright = |area: Area| Area { y: -(top + area.y + area.height), ..area };
        while let Some(mark) = Mark::read(&mut strip) {
            match mark {
                Mark::Text { x, baseline, ink, shown } => {
                    self.take(ink);
                    self.move_to(x, -(top + baseline), sheet.leading);
                    self.text.extend_from_slice(shown);
                    self.text.extend_from_slice(b"]TJ\n");
                }
                Mark::Fill { area, color, radius } => {
                    if self.fill.replace(color) != Some(color) {
                        set_color(color, out);
                    }
                    fill(upright(area), radius, out);
                }
                Mark::Image { area, number } => {
                    let Area { x, y, width, height } = upright(area);
                    let _ = writeln!(out, "q {width} 0 0 {height} {x} {y} cm/I{number} Do Q");
                    self.images.insert(number);
                }
                Mark::Link { area, address } => {
                    let Area { x, y, width, height } = upright(area);
                    let (x, y) = (x + sheet.left, y + sheet.top);
                    let [x1, y1, x2, y2] = [x, y, x + width, y + height].map(|n| n as f32 / 10.0);
                    self.links
                        .push(Link { area: Rect::new(x1, y1, x2, y2), address: address.into() });
                }
            }
        }
    }

    #[inline]
    fn take(&mut self, ink: Ink) {
        let before = self.ink.replace(ink);
        if before.is_none_or(|before| (before.font, before.size) != (ink.font, ink.size)) {
            self.text.extend_from_slice(b"/F");
            operator(&[ink.font.0 as i32, ink.size], b"Tf ", &mut self.text);
        }
        if before.is_none_or(|before| before.color != ink.color) {
            set_color(ink.color, &mut self.text);
        }
    }

    #[inline]
    fn move_to(&mut self, x: i32, y: i32, leading: i32) {
        let step = [x - self.line_start.0, y - self.line_start.1];
        self.line_start = (x, y);
        if step == [0, -leading] {
            self.text.extend_from_slice(b"T*[");
        } else {
            operator(&step, b"Td[", &mut self.text);
        }
    }
}

#[inline]
fn operator(operands: &[i32], name: &[u8], out: &mut Vec<u8>) {
    for operand in operands {
        push_number(*operand, out);
        out.push(b' ');
    }
    out.extend_from_slice(name);
}

#[inline]
fn set_color(color: Color, out: &mut Vec<u8>) {
    for channel in color.0 {
        let share = (u32::from(channel) * 1000 + 127) / 255;
        let digit = |unit: u32| b'0' + (share / unit % 10) as u8;
        match share {
            1000 => out.extend_from_slice(b"1 "),
            _ => out.extend_from_slice(&[b'.', digit(100), digit(10), digit(1), b' ']),
        }
    }
    out.extend_from_slice(b"rg ");
}

#[inline]
fn fill(Area { x, y, width, height }: Area, radius: i32, out: &mut Vec<u8>) {
    if radius == 0 {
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
