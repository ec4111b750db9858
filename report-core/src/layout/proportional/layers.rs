//! The letterhead under a page, and the watermark over it.

use super::PageGeometry;
use crate::{
    band::StoredImage,
    layout::{Area, Decipoints, Item, Length, Metrics, Origin, Strips, TextItem, TextStyle},
    style::Style,
    text,
};

/// The image is as large as the paper allows, from its top edge and in the middle of its width.
pub(super) fn letterhead(image: StoredImage, page: &PageGeometry) -> Strips {
    let scale = (page.points.0 / image.width).min(page.points.1 / image.height);
    let [width, height] =
        [image.width, image.height].map(|side| Decipoints::from_points(side * scale + 0.05));
    let (left, top) = ((Decipoints::from_points(page.points.0) - width) / 2, Decipoints::ZERO);
    let item = Item::Image { area: Area { width, height, ..Area::default() }, id: image.id };
    layer(Origin::OnPaper { left, top }, item, "")
}

pub(super) fn watermark(text: &str, page: &PageGeometry, metrics: &mut impl Metrics) -> Strips {
    let text = text::printable(text).replace('\n', " ");
    let mut style = TextStyle::new(Style::new().bold(), Decipoints::ZERO);
    let measure = metrics.measure(&text, style.variant, style.direction);
    let side = Decipoints::from_points(page.points.0.min(page.points.1));
    style.size =
        Length::from(side * 9 / 10).size_for(measure.width).min(side / 4).max(Decipoints(1));
    let (x, baseline) = (-measure.width.at(style.size) / 2, style.size * 35 / 100);
    layer(
        Origin::Watermark,
        Item::Text(TextItem { x, baseline, style, measure, length: text.len() as u32 }),
        &text,
    )
}

fn layer(origin: Origin, item: Item, text: &str) -> Strips {
    let mut strips = Strips::default();
    strips.items.extend([Item::Group { origin, items: 1 }, item]);
    strips.text.extend_from_slice(text.as_bytes());
    strips.end_strip(Decipoints::ZERO);
    strips
}
