//! What layout gives: strips of placed items.
//!
//! A strip is a slice across the page that is never split, such as one row of a wrapped line. Its
//! items are placed from its own top left corner, so it can be moved to any page, repeated, spooled
//! or thrown away. The strips of many bands share three arenas, so a row allocates nothing.

use super::{
    BaseDirection, Decipoints, EmWidth, Length, Measure, Shaping, Tag, TextStyle, Variant,
};
use crate::{
    band::{CharacterRows, ImageId},
    error::Result,
    spool::{Decoder, Encoder, Spooled, spooled_enums, spooled_structs},
    style::Color,
};
use std::ops::Range;

/// `y` runs downwards.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Area {
    pub x: Decipoints,
    pub y: Decipoints,
    pub width: Decipoints,
    pub height: Decipoints,
}

/// An item with a `length` has that many bytes of its strip's text, after those of the items before.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    Text(TextItem),
    /// Rules are thin fills.
    Fill {
        area: Area,
        color: Color,
        radius: Decipoints,
    },
    /// The outline of a box with round corners. A side that is open has no rule, and square corners.
    Outline {
        area: Area,
        color: Color,
        radius: Decipoints,
        open: OpenSides,
    },
    Image {
        area: Area,
        id: ImageId,
    },
    /// Its text is its [corners](Item::corners), from this origin. Without a `stroke` it is filled.
    Path {
        x: Decipoints,
        y: Decipoints,
        color: Color,
        stroke: Option<Decipoints>,
        length: u32,
    },
    /// What the items after it in its strip are. Its text is what a chart shows, in words.
    Tag {
        tag: Tag,
        length: u32,
    },
    /// The tags after it are of another band.
    StartOfBand,
    /// The next `items` are placed from another origin.
    Group {
        origin: Origin,
        items: u32,
    },
    /// Its text is the address.
    Link {
        area: Area,
        length: u32,
    },
    /// A whole row of text output, blanks and all, up to its line feed.
    Characters {
        length: u32,
    },
}

/// Where a box goes on into the strip above, or the one below.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OpenSides {
    pub top: bool,
    pub bottom: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// From the paper's top left corner, wherever the strip is.
    OnPaper { left: Decipoints, top: Decipoints },
    /// In the strip. The items are turned about it, to read upwards.
    Turned { x: Decipoints, y: Decipoints },
    /// The strip's own, on the one of its page's panels that has this number.
    Panel(u32),
    /// The paper's middle. The items are slanted and faint.
    Watermark,
}

/// One printable line of text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextItem {
    pub x: Length,
    pub baseline: Decipoints,
    pub style: TextStyle,
    pub measure: Measure,
    pub length: u32,
}

impl Item {
    /// A path's corners, from its text.
    pub fn corners(text: &[u8]) -> impl Iterator<Item = [Decipoints; 2]> {
        let numbers: &[[u8; 4]] = text.as_chunks().0;
        numbers.as_chunks().0.iter().map(|corner: &[_; 2]| {
            corner.map(|number| Decipoints(i32::from_le_bytes(number).into()))
        })
    }

    #[inline(always)]
    fn length(&self) -> usize {
        match *self {
            Self::Text(TextItem { length, .. })
            | Self::Link { length, .. }
            | Self::Tag { length, .. }
            | Self::Path { length, .. }
            | Self::Characters { length } => length as usize,
            Self::Fill { .. }
            | Self::Outline { .. }
            | Self::Image { .. }
            | Self::Group { .. }
            | Self::StartOfBand => 0,
        }
    }

    fn shift(&mut self, right: Length, down: Decipoints) {
        match self {
            Self::Text(text) => (text.x, text.baseline) = (text.x + right, text.baseline + down),
            Self::Fill { area: Area { x, y, .. }, .. }
            | Self::Outline { area: Area { x, y, .. }, .. }
            | Self::Image { area: Area { x, y, .. }, .. }
            | Self::Link { area: Area { x, y, .. }, .. }
            | Self::Path { x, y, .. }
            | Self::Group { origin: Origin::Turned { x, y }, .. } => {
                (*x, *y) = (*x + right.decipoints(), *y + down)
            }
            Self::Group { .. } | Self::Characters { .. } | Self::Tag { .. } | Self::StartOfBand => {
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Strips {
    /// A strip's items and their text are appended, and then it is [ended](Self::end_strip).
    pub items: Vec<Item>,
    pub text: Vec<u8>,
    ends: Vec<End>,
}

/// How much there is up to the end of a strip.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    items: usize,
    text: usize,
    height: Decipoints,
}

impl Strips {
    /// Only a strip whose items are placed on the paper has no height.
    #[inline(always)]
    pub fn end_strip(&mut self, height: Decipoints) {
        let height = self.ends.last().map_or(Decipoints::ZERO, |last| last.height) + height;
        self.ends.push(End { items: self.items.len(), text: self.text.len(), height });
    }

    /// Makes a strip of a row of text output, which is the last `length` bytes.
    #[inline(always)]
    pub fn end_characters(&mut self, length: u32) {
        self.items.push(Item::Characters { length });
        self.end_strip(Decipoints::TEXT_LINE);
    }

    /// Adds a strip for each row.
    #[inline(always)]
    pub fn add_characters(&mut self, rows: &CharacterRows) {
        let mut end = self.before(self.len());
        self.text.extend_from_slice(rows.text());
        self.items.extend(rows.lengths().iter().map(|&length| Item::Characters { length }));
        self.ends.extend(rows.lengths().iter().map(|&length| {
            end = End {
                items: end.items + 1,
                text: end.text + length as usize,
                height: end.height + Decipoints::TEXT_LINE,
            };
            end
        }));
    }

    /// Makes one strip of those from this one on. Their items must not depend on their places.
    pub fn join_from(&mut self, first: usize) {
        self.ends.drain(first..self.ends.len().saturating_sub(1).max(first));
    }

    /// Adds a path to the strip in the making. Its corners are in points.
    pub fn add_path(&mut self, corners: &[[f32; 2]], color: Color, stroke: Option<Decipoints>) {
        let start = self.text.len();
        self.text.extend(
            corners
                .as_flattened()
                .iter()
                .flat_map(|points| ((points * 10.0).round() as i32).to_le_bytes()),
        );
        let (x, y, length) = (Decipoints::ZERO, Decipoints::ZERO, (self.text.len() - start) as u32);
        self.items.push(Item::Path { x, y, color, stroke, length });
    }

    /// Makes the last strip taller.
    pub fn add_height(&mut self, height: Decipoints) {
        self.ends.last_mut().into_iter().for_each(|last| last.height += height);
    }

    /// Adds another strip's items to the one in the making, moved by this much.
    pub fn add_shifted(&mut self, strip: Strip<'_>, right: Length, down: Decipoints) {
        let mut index = self.items.len();
        self.items.extend_from_slice(strip.items);
        self.text.extend_from_slice(strip.text);
        while let Some(item) = self.items.get_mut(index) {
            item.shift(right, down);
            index += 1 + if let Item::Group { items, .. } = *item { items as usize } else { 0 };
        }
    }

    /// Adds strips to the one in the making, one below another from their own origin.
    pub fn add_group(&mut self, origin: Origin, strips: StripRange<'_>) {
        self.items.push(Item::Group { origin, items: strips.joined().items.len() as u32 });
        let mut top = Decipoints::ZERO;
        for strip in strips.iter() {
            self.add_shifted(strip, Length::ZERO, top);
            top += strip.height;
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    fn before(&self, strip: usize) -> End {
        strip.checked_sub(1).map_or(End::default(), |last| self.ends[last])
    }

    #[inline(always)]
    pub fn height(&self, strips: Range<usize>) -> Decipoints {
        self.before(strips.end).height - self.before(strips.start).height
    }

    /// The end of the longest range from `start` that is at most this tall.
    pub fn end_within(&self, start: usize, height: Decipoints) -> usize {
        let most = self.before(start).height + height.max(Decipoints::ZERO);
        self.ends.partition_point(|end| end.height <= most)
    }

    pub fn range(&self, strips: Range<usize>) -> StripRange<'_> {
        StripRange { all: self, start: strips.start, end: strips.end }
    }

    pub fn all(&self) -> StripRange<'_> {
        self.range(0..self.len())
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.text.clear();
        self.ends.clear();
    }

    pub fn extend(&mut self, range: StripRange<'_>) {
        for strip in range.iter() {
            self.items.extend_from_slice(strip.items);
            self.text.extend_from_slice(strip.text);
            self.end_strip(strip.height);
        }
    }

    /// Puts `new` in the place of some strips.
    pub fn replace(&mut self, strips: Range<usize>, new: StripRange<'_>) {
        let mut joined = Self::default();
        for part in [self.range(0..strips.start), new, self.range(strips.end..self.len())] {
            joined.extend(part);
        }
        *self = joined;
    }

    pub fn remove_first(&mut self, count: usize) {
        let removed = self.before(count);
        self.items.drain(..removed.items);
        self.text.drain(..removed.text);
        self.ends.drain(..count);
        for end in &mut self.ends {
            end.items -= removed.items;
            end.text -= removed.text;
            end.height -= removed.height;
        }
    }

    pub fn decode(decoder: &mut Decoder<'_>) -> Result<Self> {
        let (mut strips, count) = (Self::default(), decoder.size::<usize>()?);
        // Each strip has a byte at least, so a damaged count cannot ask for much.
        let room = count.min(decoder.0.len());
        strips.items.reserve(room);
        strips.ends.reserve(room);
        strips.text.reserve(decoder.0.len());
        for _ in 0..count {
            for _ in 0..decoder.number()? {
                strips.items.push(Item::get(decoder)?);
            }
            strips.text.extend_from_slice(decoder.bytes()?);
            strips.end_strip(Decipoints::get(decoder)?);
        }
        Ok(strips)
    }
}

/// Some neighbouring strips.
#[derive(Clone, Copy)]
pub(crate) struct StripRange<'a> {
    all: &'a Strips,
    start: usize,
    end: usize,
}

impl<'a> StripRange<'a> {
    /// The strips as if they were one.
    #[inline(always)]
    pub fn joined(self) -> Strip<'a> {
        let (start, end) = (self.all.before(self.start), self.all.before(self.end));
        Strip {
            items: &self.all.items[start.items..end.items],
            text: &self.all.text[start.text..end.text],
            height: end.height - start.height,
        }
    }

    /// The first `count` strips, and the rest.
    pub fn split_at(self, count: usize) -> (Self, Self) {
        let middle = self.start.saturating_add(count).min(self.end);
        (Self { end: middle, ..self }, Self { start: middle, ..self })
    }

    pub fn height(self) -> Decipoints {
        self.all.height(self.start..self.end)
    }

    #[inline(always)]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Strip<'a>> {
        (self.start..self.end).map(move |strip| self.all.range(strip..strip + 1).joined())
    }

    pub fn encode(self, encoder: &mut Encoder<'_>) {
        encoder.size(self.iter().len());
        for strip in self.iter() {
            encoder.size(strip.items.len());
            strip.items.iter().for_each(|item| item.put(encoder));
            encoder.bytes(strip.text);
            strip.height.put(encoder);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Strip<'a> {
    pub items: &'a [Item],
    pub text: &'a [u8],
    pub height: Decipoints,
}

impl<'a> Strip<'a> {
    /// Each item with its text.
    #[inline(always)]
    pub fn items(self) -> impl Iterator<Item = (&'a Item, &'a [u8])> {
        let mut rest = self.text;
        self.items
            .iter()
            .map(move |item| (item, rest.split_off(..item.length()).unwrap_or_default()))
    }
}

spooled_structs! {
    Decipoints { 0 }
    EmWidth { 0 }
    Length { 0 }
    Area { x, y, width, height }
    Variant { bold, italic }
    TextStyle { variant, size, color, direction, is_underlined }
    OpenSides { top, bottom }
    Measure { width, shaping }
    TextItem { x, baseline, style, measure, length }
}

spooled_enums! {
    BaseDirection { 0 OfText, 1 LeftToRight }
    Shaping { 0 Verbatim, 1 Plain, 2 Shaped }
    Item {
        0 Text(text), 1 Fill { area, color, radius }, 2 Image { area, id }, 3 Link { area, length },
        4 Characters { length }, 5 Outline { area, color, radius, open }, 6 Group { origin, items },
        7 Path { x, y, color, stroke, length }, 8 Tag { tag, length }, 9 StartOfBand
    }
    Origin { 0 OnPaper { left, top }, 1 Turned { x, y }, 2 Watermark, 3 Panel(panel) }
}
