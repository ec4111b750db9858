//! Writing the subset of each face that was used.

use super::{
    face::{Face, Outlines, Program, plain_character},
    file::{File, deflate},
    used::{FontId, Meaning, UsedFace},
};
use crate::error::{Error, ErrorKind, Result};
use pdf_writer::{
    Filter, Finish, Name, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use skrifa::{
    FontRef, MetadataProvider, Tag,
    instance::{LocationRef, Size},
};
use std::{
    collections::BTreeMap,
    io::Write,
    sync::{Arc, PoisonError},
};
use subsetter::GlyphRemapper;

const IDENTITY: SystemInfo<'static> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// A face keeps so many subsets.
const MAX_SHARED: usize = 64;

/// Which glyphs of a face a file embeds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subsets {
    /// Those that it uses.
    Own,
    /// With any small letter all of them, and likewise the capitals and the digits. The files of a
    /// burst then need only a few subsets, each of which is made once.
    Shared,
}

/// Returns the fonts that pages may name.
pub(super) fn embed(
    number: usize,
    used: &mut UsedFace,
    subsets: Subsets,
    file: &mut File,
    out: &mut dyn Write,
) -> Result<Vec<(FontId, Ref)>> {
    let face = used.face.clone();
    let has_shaped = used.subset.num_gids() > 1;
    let codes: Vec<u8> = (0..=u8::MAX).filter(|code| used.plain_codes[*code as usize]).collect();
    if codes.is_empty() && !has_shaped {
        return Ok(Vec::new());
    }
    let program = match subsets == Subsets::Shared && !has_shaped {
        true => shared_program(&face, &codes)?,
        false => Arc::new(program(&face, &codes, &mut used.subset)?),
    };
    let name = Name(program.name.as_bytes());
    let descriptor = describe(&face, &program, file, out)?;

    let mut fonts = Vec::new();
    if let (Some(&first), Some(&last)) = (codes.first(), codes.last()) {
        let widths = &face.plain_widths[usize::from(first)..=usize::from(last)];
        let id = file.add(out, |chunk, id| {
            let mut font = chunk.indirect(id).dict();
            font.pair(Name(b"Type"), Name(b"Font")).pair(Name(b"Subtype"), Name(b"TrueType"));
            font.pair(Name(b"BaseFont"), name).pair(Name(b"FontDescriptor"), descriptor);
            font.pair(Name(b"Encoding"), Name(b"WinAnsiEncoding"));
            font.pair(Name(b"FirstChar"), i32::from(first));
            font.pair(Name(b"LastChar"), i32::from(last));
            font.insert(Name(b"Widths")).array().items(widths.iter().map(|w| i32::from(*w)));
        })?;
        fonts.push((FontId::plain(number), id));
    }
    if has_shaped {
        fonts.push((FontId::shaped(number), composite(used, name, descriptor, file, out)?));
    }
    Ok(fonts)
}

fn shared_program(face: &Face, used: &[u8]) -> Result<Arc<Program>> {
    let kind = |code: &u8| match code {
        b'a'..=b'z' => b'a',
        b'A'..=b'Z' => b'A',
        b' ' | b','..=b':' => b'0',
        other => *other,
    };
    let mut is_wanted = [false; 256];
    used.iter().for_each(|code| is_wanted[usize::from(kind(code))] = true);
    let is_embedded = |code: &u8| {
        is_wanted[usize::from(kind(code))] && face.plain_glyphs[usize::from(*code)] != 0
    };
    let codes: Vec<u8> = (0..=u8::MAX).filter(is_embedded).collect();
    let known = || face.programs.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(program) = known().get(&codes) {
        return Ok(program.clone());
    }
    let (program, mut known) =
        (Arc::new(program(face, &codes, &mut GlyphRemapper::new())?), known());
    if known.len() >= MAX_SHARED {
        known.clear();
    }
    known.insert(codes, program.clone());
    Ok(program)
}

/// Adds the glyphs of these codes to `glyphs`, and makes a subset of them all.
fn program(face: &Face, codes: &[u8], glyphs: &mut GlyphRemapper) -> Result<Program> {
    let mut characters = BTreeMap::new();
    for &code in codes {
        let glyph = glyphs.remap(face.plain_glyphs[usize::from(code)]);
        characters.extend(plain_character(code).map(|character| (character as u16, glyph)));
        // The encoding gives the no-break space the ordinary one's name.
        if code == 0xa0 {
            characters.entry(0x20).or_insert(glyph);
        }
    }
    let name = subset_name(face, glyphs);
    let damaged = |fault: &dyn std::fmt::Display| {
        Error::new(ErrorKind::Output, format!("cannot embed the font {}: {fault}", &name[7..]))
    };
    let subset = subsetter::subset(face.data.as_ref(), face.index, glyphs)
        .map_err(|error| damaged(&error))?;
    let subset = FontRef::new(&subset).map_err(|error| damaged(&error))?;
    let bytes = match face.outlines {
        Outlines::TrueType => with_character_map(&subset, &characters),
        Outlines::Cff => subset.table_data(Tag::new(b"CFF ")).map(|cff| cff.as_bytes().to_vec()),
    };
    let bytes = bytes.ok_or_else(|| damaged(&"a table is missing"))?;
    Ok(Program { name, length: bytes.len(), compressed: deflate(&bytes)? })
}

/// Six letters that tell this subset from others of the font, and then the font's name.
fn subset_name(face: &Face, glyphs: &GlyphRemapper) -> String {
    let mut sum = flate2::Crc::new();
    glyphs.remapped_gids().for_each(|glyph| sum.update(&glyph.to_be_bytes()));
    let letter = |place| char::from(b'A' + (sum.sum() / 26u32.pow(place) % 26) as u8);
    let own = face.name();
    (0..6)
        .map(letter)
        .chain(['+'])
        .chain(own.chars().filter(char::is_ascii_graphic).take(100))
        .collect()
}

fn describe(face: &Face, program: &Program, file: &mut File, out: &mut dyn Write) -> Result<Ref> {
    let name = Name(program.name.as_bytes());
    let stream = file.add(out, |chunk, id| {
        let mut stream = chunk.stream(id, &program.compressed);
        stream.filter(Filter::FlateDecode);
        match face.outlines {
            Outlines::TrueType => stream.pair(Name(b"Length1"), program.length as i32),
            Outlines::Cff => stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
        };
    })?;
    let metrics = face.font().map(|font| font.metrics(Size::unscaled(), LocationRef::default()));
    let metrics = metrics.unwrap_or_default();
    let bounds = metrics.bounds.unwrap_or_default();
    let scaled = |units| face.thousandths(units) as f32;
    let [left, bottom, right, top] =
        [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(scaled);
    file.add(out, |chunk, id| {
        let mut descriptor = chunk.font_descriptor(id);
        descriptor.name(name).flags(FontFlags::NON_SYMBOLIC).stem_v(80.0);
        descriptor.bbox(Rect::new(left, bottom, right, top)).italic_angle(metrics.italic_angle);
        descriptor.ascent(scaled(metrics.ascent)).descent(scaled(metrics.descent));
        descriptor.cap_height(scaled(metrics.cap_height.unwrap_or(metrics.ascent)));
        match face.outlines {
            Outlines::TrueType => descriptor.font_file2(stream),
            Outlines::Cff => descriptor.font_file3(stream),
        };
    })
}

fn composite(
    used: &UsedFace,
    name: Name<'_>,
    descriptor: Ref,
    file: &mut File,
    out: &mut dyn Write,
) -> Result<Ref> {
    let glyphs = file.add(out, |chunk, id| {
        let mut font = chunk.cid_font(id);
        font.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        match used.face.outlines {
            Outlines::TrueType => {
                font.subtype(CidFontType::Type2).cid_to_gid_map_predefined(Name(b"Identity"))
            }
            Outlines::Cff => font.subtype(CidFontType::Type0),
        };
        let widths = used.subset.remapped_gids().map(|glyph| used.face.width(glyph).into());
        font.widths().consecutive(0, widths);
        font.finish();
    })?;
    let mut meanings = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
    // Every glyph must have a meaning in PDF/A and PDF/UA. A part's is never used, since its
    // cluster states its own text.
    for (code, meaning) in (0..=u16::MAX).zip(&used.meanings) {
        let (Meaning::Part(text) | Meaning::Whole(text)) = meaning else { continue };
        meanings.pair_with_multiple(
            code,
            text.chars().map(|c| if c == '\u{feff}' { '\u{2060}' } else { c }),
        );
    }
    let meanings = deflate(&meanings.finish())?;
    let meanings = file.add(out, |chunk, id| {
        chunk.stream(id, &meanings).filter(Filter::FlateDecode);
    })?;
    file.add(out, |chunk, id| {
        let mut font = chunk.type0_font(id);
        font.base_font(name).encoding_predefined(Name(b"Identity-H"));
        font.descendant_font(glyphs).to_unicode(meanings);
    })
}

/// The subsetter drops the `cmap` table, through which readers find a one-byte font's glyphs.
fn with_character_map(font: &FontRef<'_>, characters: &BTreeMap<u16, u16>) -> Option<Vec<u8>> {
    let map = character_map(characters);
    let mut tables = BTreeMap::from([(Tag::new(b"cmap"), map.as_slice())]);
    for record in font.table_directory().table_records() {
        tables.entry(record.tag()).or_insert(font.table_data(record.tag())?.as_bytes());
    }
    let mut program = vec![0, 1, 0, 0];
    program.extend(search_header(tables.len() as u16, 1, 16).iter().flat_map(|n| n.to_be_bytes()));
    let mut offset = program.len() + 16 * tables.len();
    for (tag, table) in &tables {
        let word = |bytes: &[u8]| {
            u32::from_be_bytes(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)))
        };
        let sum = table.chunks(4).map(word).fold(0, u32::wrapping_add);
        program.extend(tag.to_be_bytes());
        program.extend(
            [sum, offset as u32, table.len() as u32].into_iter().flat_map(u32::to_be_bytes),
        );
        offset += table.len().next_multiple_of(4);
    }
    for table in tables.values() {
        program.extend_from_slice(table);
        program.resize(program.len().next_multiple_of(4), 0);
    }
    Some(program)
}

/// A Windows Unicode table of format 4, with a segment for each character.
fn character_map(characters: &BTreeMap<u16, u16>) -> Vec<u8> {
    let segments = || characters.iter().map(|(c, glyph)| (*c, *glyph)).chain([(0xffff, 0)]);
    let count = characters.len() as u16 + 1;
    let mut words = vec![0, 1, 3, 1, 0, 12, 4, 16 + 8 * count, 0];
    words.extend(search_header(count, 2, 2));
    words.extend(segments().map(|(character, _)| character).chain([0]));
    words.extend(segments().map(|(character, _)| character));
    words.extend(segments().map(|(character, glyph)| glyph.wrapping_sub(character)));
    words.extend(segments().map(|_| 0));
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

/// The count, times `count_unit`, and the three hints for a binary search that follow it.
fn search_header(count: u16, count_unit: u16, entry_size: u16) -> [u16; 4] {
    let power = count.ilog2() as u16;
    let range = entry_size << power;
    [count * count_unit, range, power, count * entry_size - range]
}
