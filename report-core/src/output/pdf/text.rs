//! A page's text object. Neighbours on one baseline in one font share a `TJ`, which keeps it small.

use super::{
    face::plain_code,
    fonts::Fonts,
    marks::{self, Mark},
    operators::{operator, push_number, set_color},
    shape::Cluster,
    used::{FontId, UsedGlyphs},
};
use crate::{
    layout::{Decipoints, EmWidth, Length, Shaping, TextItem, TextStyle},
    style::Color,
};

/// Some readers take no longer step within a `TJ`, in thousandths of the type size.
const LONGEST_STEP: i64 = 32_000;

/// What must be set before text is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
struct TextState {
    font: FontId,
    size: Decipoints,
    color: Color,
}

#[derive(Default)]
pub(super) struct TextObject {
    /// The glyphs of every page so far.
    pub used: UsedGlyphs,
    bytes: Vec<u8>,
    leading: Decipoints,
    state: Option<TextState>,
    /// Where the last `TJ` started.
    line_start: (Decipoints, Decipoints),
    /// Where the next glyph of the open `TJ` would stand. `None` if none is open.
    x: Option<Length>,
}

impl TextObject {
    pub fn start(&mut self, leading: Decipoints) {
        self.bytes.clear();
        (self.leading, self.state, self.line_start, self.x) =
            (leading, None, Default::default(), None);
    }

    /// A run goes on across marks, since its place does not depend on them.
    #[inline]
    pub fn switch_mark(&mut self, change: (bool, Mark)) {
        let is_in_run = self.x.is_some();
        self.bytes.extend_from_slice(if is_in_run { b"]TJ" } else { b"" });
        marks::switch(change, &mut self.bytes);
        self.bytes.extend(is_in_run.then_some(b'['));
    }

    pub fn finish(&mut self, has_open_mark: bool, out: &mut Vec<u8>) {
        self.finish_run();
        self.bytes.extend_from_slice(if has_open_mark { b"EMC " } else { b"" });
        if self.bytes.is_empty() {
            return;
        }
        out.extend_from_slice(b"BT ");
        operator(&[self.leading], b"TL\n", out);
        out.extend_from_slice(&self.bytes);
        out.extend_from_slice(b"ET\n");
    }

    /// `y` is that of the baseline, as PDF counts it.
    #[inline(always)]
    pub fn show(&mut self, item: &TextItem, text: &[u8], y: Decipoints, fonts: &mut Fonts) {
        let TextStyle { variant, size, color, .. } = item.style;
        if item.measure.shaping == Shaping::Shaped {
            return self.show_shaped(item, text, y, fonts);
        }
        let face = fonts.first(variant);
        let x = self.step_to(item.x, y, TextState { font: FontId::plain(face), size, color });
        let used = &mut self.used.of(face, fonts).plain_codes;
        self.bytes.push(b'(');
        if item.measure.shaping == Shaping::Verbatim {
            text.iter().for_each(|code| used[usize::from(*code)] = true);
            self.bytes.extend_from_slice(text);
        } else {
            for code in String::from_utf8_lossy(text).chars().map(plain_code) {
                used[usize::from(code)] = true;
                push_escaped(code, &mut self.bytes);
            }
        }
        self.bytes.push(b')');
        self.x = Some(x + item.measure.width.at(size));
    }

    #[inline(never)]
    fn show_shaped(&mut self, item: &TextItem, text: &[u8], y: Decipoints, fonts: &mut Fonts) {
        let (TextStyle { variant, size, color, direction, .. }, mut x) = (item.style, item.x);
        fonts.each_word(
            str::from_utf8(text).unwrap_or_default(),
            variant,
            direction,
            |fonts, word| {
                self.used.missing.extend(&word.missing);
                for cluster in word.clusters() {
                    self.show_cluster(
                        &cluster,
                        x,
                        y,
                        TextState { font: FontId::shaped(cluster.face), size, color },
                        fonts,
                    );
                }
                x += word.width.at(size);
            },
        );
    }

    /// `start` is that of the cluster's word.
    #[inline]
    fn show_cluster(
        &mut self,
        cluster: &Cluster<'_>,
        start: Length,
        y: Decipoints,
        state: TextState,
        fonts: &Fonts,
    ) {
        let Some(first) = cluster.glyphs.first() else { return };
        let length = |thousandths: i32| EmWidth(thousandths.into()).at(state.size);
        let is_told = self.used.of(cluster.face, fonts).tells(cluster);
        if !is_told {
            self.step_to(start + length(first.x), y, state);
            self.bytes.extend_from_slice(b"]TJ/Span<</ActualText(\xfe\xff");
            cluster
                .characters
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .for_each(|byte| push_escaped(byte, &mut self.bytes));
            self.bytes.extend_from_slice(b")>>BDC[");
        }
        for glyph in cluster.glyphs {
            let x = self.step_to(start + length(glyph.x), y, state);
            let rise = length(glyph.rise).decipoints();
            if rise != Decipoints::ZERO {
                self.bytes.extend_from_slice(b"]TJ ");
                operator(&[rise], b"Ts[", &mut self.bytes);
            }
            // A glyph that follows another without a step joins its string.
            if self.bytes.pop_if(|last| *last == b')').is_none() {
                self.bytes.push(b'(');
            }
            for byte in self.used.of(cluster.face, fonts).code_of(glyph.id).to_be_bytes() {
                push_escaped(byte, &mut self.bytes);
            }
            self.bytes.push(b')');
            if rise != Decipoints::ZERO {
                self.bytes.extend_from_slice(b"]TJ 0 Ts[");
            }
            self.x = Some(x + length(glyph.width.into()));
        }
        if !is_told {
            self.bytes.extend_from_slice(b"]TJ EMC[");
        }
    }

    /// Moves as near to the place as a whole step can, in an open `TJ` with this state. Returns the
    /// `x` that it has reached.
    #[inline(always)]
    fn step_to(&mut self, x: Length, y: Decipoints, state: TextState) -> Length {
        let is_near = |from: Length| (x - from).0.abs() < LONGEST_STEP * state.size.0;
        let from = match self.x {
            Some(from) if self.line_start.1 == y && self.state == Some(state) && is_near(from) => {
                from
            }
            // Runs that start at the margin follow one another by the shortest operator.
            _ => self.start_run(
                if is_near(Length::ZERO) { Decipoints::ZERO } else { x.decipoints() },
                y,
                state,
            ),
        };
        // The paper is small enough for 32 bits, which divide faster.
        let step = i64::from((from - x).0 as i32 / state.size.0 as i32);
        if step != 0 {
            push_number(step, &mut self.bytes);
        }
        *self.x.insert(from - Length(step * state.size.0))
    }

    #[inline]
    fn start_run(&mut self, x: Decipoints, y: Decipoints, state: TextState) -> Length {
        self.finish_run();
        let before = self.state.replace(state);
        if before.is_none_or(|before| (before.font, before.size) != (state.font, state.size)) {
            self.bytes.extend_from_slice(b"/F");
            push_number(state.font.0.into(), &mut self.bytes);
            self.bytes.push(b' ');
            operator(&[state.size], b"Tf ", &mut self.bytes);
        }
        if before.is_none_or(|before| before.color != state.color) {
            set_color(state.color, &mut self.bytes);
        }
        let step = [x - self.line_start.0, y - self.line_start.1];
        if step == [Decipoints::ZERO, -self.leading] {
            self.bytes.extend_from_slice(b"T*[");
        } else {
            operator(&step, b"Td[", &mut self.bytes);
        }
        self.line_start = (x, y);
        x.into()
    }

    #[inline(always)]
    fn finish_run(&mut self) {
        if self.x.take().is_some() {
            self.bytes.extend_from_slice(b"]TJ\n");
        }
    }
}

#[inline(always)]
fn push_escaped(byte: u8, out: &mut Vec<u8>) {
    match byte {
        b'(' | b')' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
        b'\r' => out.extend_from_slice(b"\\r"),
        _ => out.push(byte),
    }
}
