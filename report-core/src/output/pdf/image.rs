//! Embedding images. A JPEG goes in as it is, a PNG as its pixels, and the others as paths. Each
//! fills the unit square, so a page draws them all alike.

use super::file::{File, deflate};
use crate::{
    band::{Catalog, ImageId},
    error::{Error, ErrorKind, Result},
    style::{Encoding, Image, Modules, Turn},
};
use pdf_writer::{Filter, Name, Rect, Ref};
use std::{
    collections::BTreeMap,
    fmt::Display,
    io::{Cursor, Write},
};

const LARGEST_PNG: usize = 1 << 28;

struct Pixels<'a> {
    data: &'a [u8],
    filter: Filter,
    size: (i32, i32),
    components: usize,
    inverted: bool,
    opacity: Option<Ref>,
}

/// A logo is embedded again after this many other images, which keeps memory flat.
const MAX_REMEMBERED: usize = 4096;

#[derive(Default)]
pub(super) struct EmbeddedImages {
    known: BTreeMap<ImageId, Ref>,
    pub has_cmyk: bool,
}

impl EmbeddedImages {
    /// Embeds the image, unless that has been done.
    pub fn reference(
        &mut self,
        id: ImageId,
        catalog: &Catalog,
        file: &mut File,
        out: &mut dyn Write,
    ) -> Result<Ref> {
        if let Some(known) = self.known.get(&id) {
            return Ok(*known);
        }
        if self.known.len() == MAX_REMEMBERED {
            self.known.clear();
        }
        let image = catalog.images.get(id)?;
        self.has_cmyk |= image.encoding() == Encoding::Jpeg
            && jpeg(image.bytes()).is_some_and(|pixels| pixels.components == 4);
        let object = embed(&image, file, out)?;
        self.known.insert(id, object);
        Ok(object)
    }
}

fn embed(image: &Image, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let stored = match image.encoding() {
        #[cfg(feature = "svg")]
        Encoding::Svg => super::svg::embed(image.bytes(), file, out),
        #[cfg(not(feature = "svg"))]
        Encoding::Svg => Err(unusable("it is an SVG")),
        Encoding::Modules(_) => {
            embed_barcode(&image.modules().ok_or_else(|| unusable("it is empty"))?, file, out)
        }
        Encoding::Png => embed_png(image.bytes(), file, out),
        Encoding::Jpeg => {
            let pixels = jpeg(image.bytes());
            pixels.ok_or_else(|| unusable("it is no 8-bit JPEG of a common kind"))?.write(file, out)
        }
    }?;
    if image.turn() == Turn::default() {
        Ok(stored)
    } else {
        upright(stored, image.turn(), file, out)
    }
}

/// The quiet zone is painted white, so that the code can be read on any fill. One path holds all
/// the bars, which leaves no seams between them.
fn embed_barcode(modules: &Modules, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let (columns, rows) = (modules.columns as f32, modules.rows as f32);
    let bars = modules
        .bars()
        .into_iter()
        .map(|[x, y, width, height]| format!("{x} {y} {width} {height} re\n"));
    let content =
        format!("1 1 1 rg 0 0 {columns} {rows} re f 0 0 0 rg\n{}f", bars.collect::<String>());
    let content = deflate(content.as_bytes())?;
    file.add(out, |chunk, id| {
        let mut form = chunk.form_xobject(id, &content);
        form.filter(Filter::FlateDecode);
        form.bbox(Rect::new(0.0, 0.0, columns, rows))
            .matrix([1.0 / columns, 0.0, 0.0, -1.0 / rows, 0.0, 1.0])
            .resources();
    })
}

/// A form that draws the stored image upright, in the same unit square as an image fills.
fn upright(stored: Ref, turn: Turn, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    // Each of these gives one coordinate from the stored x, the stored y, and 1. PDF's y runs up.
    let (x, y) = match turn.swaps_axes {
        true => ([0.0, -1.0, 1.0], [-1.0, 0.0, 1.0]),
        false => ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
    };
    let mirrored = |[a, b, c]: [f32; 3]| [-a, -b, 1.0 - c];
    let x = if turn.mirrors_across { mirrored(x) } else { x };
    let y = if turn.mirrors_down { mirrored(y) } else { y };
    file.add(out, |chunk, id| {
        let mut form = chunk.form_xobject(id, b"/I Do");
        form.bbox(Rect::new(0.0, 0.0, 1.0, 1.0)).matrix([x[0], y[0], x[1], y[1], x[2], y[2]]);
        form.resources().x_objects().pair(Name(b"I"), stored);
    })
}

fn embed_png(bytes: &[u8], file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(unusable)?;
    let length = reader.output_buffer_size().filter(|length| *length <= LARGEST_PNG);
    let mut samples = vec![0; length.ok_or_else(|| unusable("its pixels take over 256 MiB"))?];
    let frame = reader.next_frame(&mut samples).map_err(unusable)?;
    samples.truncate(frame.buffer_size());
    let mut write = |samples: &[u8], components, opacity| {
        let (data, size) = (&deflate(samples)?, (frame.width as i32, frame.height as i32));
        let filter = Filter::FlateDecode;
        Pixels { data, filter, size, components, inverted: false, opacity }.write(file, out)
    };
    match frame.color_type.samples() {
        opaque @ (1 | 3) => write(&samples, opaque, None),
        with_alpha => {
            let (pixels, colors) = (samples.chunks_exact(with_alpha), with_alpha - 1);
            let alpha: Vec<u8> = pixels.clone().map(|pixel| pixel[colors]).collect();
            let opacity = write(&alpha, 1, None)?;
            let rest: Vec<u8> = pixels.flat_map(|pixel| &pixel[..colors]).copied().collect();
            write(&rest, colors, Some(opacity))
        }
    }
}

/// Walks the segments up to the frame's header.
fn jpeg(data: &[u8]) -> Option<Pixels<'_>> {
    let (mut rest, mut is_adobe) = (data.get(2..)?, false);
    loop {
        match *rest {
            [0xff, 0xff, ..] => rest = &rest[1..],
            [0xff, 0xc0..=0xc2, _, _, 8, h1, h0, w1, w0, components @ (1 | 3 | 4), ..] => {
                let side = |high, low| i32::from(u16::from_be_bytes([high, low]));
                return Some(Pixels {
                    data,
                    filter: Filter::DctDecode,
                    size: (side(w1, w0), side(h1, h0)),
                    components: components.into(),
                    // Adobe's programs store CMYK the other way up.
                    inverted: is_adobe && components == 4,
                    opacity: None,
                });
            }
            [0xff, marker, high, low, ..] if marker != 0xda => {
                is_adobe |= marker == 0xee;
                rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..)?;
            }
            _ => return None,
        }
    }
}

impl Pixels<'_> {
    fn write(&self, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
        file.add(out, |chunk, id| {
            let mut image = chunk.image_xobject(id, self.data);
            image.filter(self.filter);
            image.width(self.size.0).height(self.size.1).bits_per_component(8);
            image.color_space_name(Name(match self.components {
                1 => b"DeviceGray",
                3 => b"DeviceRGB",
                _ => b"DeviceCMYK",
            }));
            if self.inverted {
                image.decode([1.0, 0.0].repeat(self.components));
            }
            if let Some(opacity) = self.opacity {
                image.s_mask(opacity);
            }
        })
    }
}

fn unusable(fault: impl Display) -> Error {
    Error::new(ErrorKind::Output, format!("an image cannot be put in the PDF: {fault}"))
}
