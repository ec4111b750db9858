//! Embedding logos. A JPEG goes in as it is, and a PNG as its pixels.

use super::file::{File, deflate};
use crate::{
    error::{Error, ErrorKind, Result},
    style::{Encoding, Image, Turn},
};
use pdf_writer::{Filter, Name, Rect, Ref};
use std::{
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

pub(super) fn embed(image: &Image, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let stored = match image.encoding() {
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
