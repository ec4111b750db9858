//! Workbooks that are put together byte by byte.

use flate2::{Compression, Crc, write::DeflateEncoder};
use std::io::Write;

/// Bytes, and how many times they follow one another.
pub type Run<'a> = (&'a [u8], usize);

pub const MIB: usize = 1 << 20;

/// Each run is packed only once, so that gigabytes are quickly made.
pub fn zip(parts: &[(&str, &[Run<'_>])]) -> Vec<u8> {
    let (mut bytes, mut directory) = (Vec::new(), Vec::new());
    for (name, runs) in parts {
        let (mut packed, mut sum, mut size) = (Vec::new(), Crc::new(), 0);
        for (piece, count) in *runs {
            let (mut packer, mut crc) =
                (DeflateEncoder::new(vec![], Compression::new(6)), Crc::new());
            packer.write_all(piece).and_then(|()| packer.flush()).unwrap();
            crc.update(piece);
            packed.extend(packer.get_ref().repeat(*count));
            (0..*count).for_each(|_| sum.combine(&crc));
            size += piece.len() * count;
        }
        packed.extend([3, 0]);
        let sizes = [sum.sum(), packed.len() as u32, size as u32, name.len() as u32];
        let fields = [&[20, 0, 0, 0, 8, 0, 0, 0, 33, 0][..], &longs(&sizes)].concat();
        let (name, offset) = (name.as_bytes(), longs(&[bytes.len() as u32]));
        directory.extend([&b"PK\x01\x02\x14\0"[..], &fields, &[0; 10], &offset, name].concat());
        bytes.extend([&b"PK\x03\x04"[..], &fields, name, &packed].concat());
    }
    let counts = shorts(&[0, 0, parts.len() as u16, parts.len() as u16]);
    let extent = longs(&[directory.len() as u32, bytes.len() as u32]);
    [&bytes[..], &directory, b"PK\x05\x06", &counts, &extent, &[0, 0]].concat()
}

pub fn shorts(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn longs(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn once(text: &str) -> Run<'_> {
    (text.as_bytes(), 1)
}

fn between<'a>(start: &'a str, runs: &[Run<'a>], end: &'a str) -> Vec<Run<'a>> {
    [&[once(start)], runs, &[once(end)]].concat()
}

fn relation(kind: &str, target: &str) -> String {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    format!(
        r#"<Relationships><Relationship Id="r" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
    )
}

/// `rows` follow a header of `name` and `amount`.
pub fn xlsx(rows: &[Run<'_>], strings: &[Run<'_>]) -> Vec<u8> {
    xlsx_with("", rows, strings)
}

pub fn xlsx_with(settings: &str, rows: &[Run<'_>], strings: &[Run<'_>]) -> Vec<u8> {
    let header = r#"<worksheet><sheetData><row><c t="str"><v>name</v></c><c t="str"><v>amount</v></c></row>"#;
    let book =
        format!(r#"<workbook>{settings}<sheets><sheet name="S" r:id="r"/></sheets></workbook>"#);
    zip(&[
        ("_rels/.rels", &[once(&relation("officeDocument", "xl/workbook.xml"))]),
        ("xl/_rels/workbook.xml.rels", &[once(&relation("worksheet", "worksheets/s.xml"))]),
        ("xl/workbook.xml", &[once(&book)]),
        ("xl/sharedStrings.xml", &between("<sst>", strings, "</sst>")),
        ("xl/worksheets/s.xml", &between(header, rows, "</sheetData></worksheet>")),
    ])
}

/// The start of a record of an xlsb file.
pub fn xlsb_head(kind: usize, length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut number in [kind, length] {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    bytes
}

fn xlsb_record(kind: usize, data: &[&[u8]]) -> Vec<u8> {
    [xlsb_head(kind, data.concat().len()), data.concat()].concat()
}

pub fn xlsb_row(row: u32, cells: &[(u32, &str)]) -> Vec<u8> {
    let cell = |(column, text): &(u32, &str)| {
        xlsb_record(6, &[&longs(&[*column, 0, text.len() as u32]), &wide(text)])
    };
    xlsb_record(0, &[&longs(&[row])]).into_iter().chain(cells.iter().flat_map(cell)).collect()
}

/// `rows` follow a header of `name` and `amount`. `strings` are the records of shared strings.
pub fn xlsb(rows: &[Run<'_>], strings: &[Run<'_>]) -> Vec<u8> {
    let sheet = xlsb_record(0x9C, &[&longs(&[0, 1, 1]), &wide("r"), &longs(&[1]), &wide("S")]);
    let book = [sheet, xlsb_head(0x90, 0), xlsb_head(0x84, 0)].concat();
    let header = xlsb_row(0, &[(0, "name"), (1, "amount")]);
    let start = [xlsb_record(0x94, &[&[0; 16]]), xlsb_head(0x91, 0), header].concat();
    let count = xlsb_record(0x9F, &[&longs(&[u32::from(!strings.is_empty()); 2])]);
    zip(&[
        ("xl/_rels/workbook.bin.rels", &[once(&relation("worksheet", "worksheets/s.bin"))]),
        ("xl/workbook.bin", &[(&book, 1)]),
        ("xl/sharedStrings.bin", &[&[(&count[..], 1)], strings].concat()),
        ("xl/worksheets/s.bin", &[&[(&start[..], 1)], rows, &[(&xlsb_head(0x92, 0), 1)]].concat()),
    ])
}

pub const ODS_TYPE: &str = "application/vnd.oasis.opendocument.spreadsheet";

pub fn ods_content(content: &[Run<'_>]) -> Vec<u8> {
    zip(&[("mimetype", &[once(ODS_TYPE)]), ("content.xml", content)])
}

/// `rows` follow a header of `name` and `amount`.
pub fn ods(rows: &[Run<'_>]) -> Vec<u8> {
    let header = r#"<office:document-content><table:table table:name="S"><table:table-row>
        <table:table-cell office:value-type="string"><text:p>name</text:p></table:table-cell>
        <table:table-cell office:value-type="string"><text:p>amount</text:p></table:table-cell>
        </table:table-row>"#;
    ods_content(&between(header, rows, "</table:table></office:document-content>"))
}

/// A compound file with one stream, which is padded to be too long for the small sectors.
pub fn compound(name: &str, stream: &[u8]) -> Vec<u8> {
    const END: u32 = u32::MAX - 1;
    let size = stream.len().max(4096);
    let (sectors, tables) = (size.div_ceil(512) as u32, size as u32 / 60_000 + 1);
    let mut bytes = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1".to_vec();
    bytes.resize(24, 0);
    bytes.extend(shorts(&[0x3E, 3, 0xFFFE, 9, 6, 0, 0, 0]));
    bytes.extend(longs(&[0, tables, tables, 0, 4096, END, 0, END, 0]));
    bytes.extend(longs(&Vec::from_iter(0..tables)));
    bytes.resize(512, 0xFF);
    bytes.extend(longs(&vec![u32::MAX - 2; tables as usize]));
    let chain = (tables + 2..tables + 1 + sectors).chain([END]);
    bytes.extend(longs(&Vec::from_iter([END].into_iter().chain(chain))));
    bytes.resize(512 * (1 + tables as usize), 0xFF);
    let entries = [("Root Entry", 5, 1, END, 0), (name, 2, u32::MAX, tables + 1, size as u32)];
    for (name, kind, child, start, size) in entries.into_iter().chain([("", 0, u32::MAX, 0, 0); 2])
    {
        let mut entry = wide(name);
        entry.resize(64, 0);
        entry.extend(shorts(&[name.len() as u16 * 2 + 2, 0x100 | kind]));
        entry.extend(longs(&[u32::MAX, u32::MAX, child]));
        entry.resize(116, 0);
        bytes.extend([entry, longs(&[start, size, 0])].concat());
    }
    let end = bytes.len() + sectors as usize * 512;
    bytes.extend(stream);
    bytes.resize(end, 0);
    bytes
}

pub fn record(kind: u16, data: &[&[u8]]) -> Vec<u8> {
    [shorts(&[kind, data.concat().len() as u16]), data.concat()].concat()
}

pub const EXCEL_5: u16 = 0x0500;
pub const EXCEL_97: u16 = 0x0600;

/// The stream of an xls file with one sheet.
pub fn xls_stream(version: u16, globals: &[Vec<u8>], cells: &[Vec<u8>]) -> Vec<u8> {
    let (begin, end) = (record(0x0809, &[&shorts(&[version, 5])]), record(0x000A, &[]));
    let name: &[u8] = if version == EXCEL_5 { b"\x01S" } else { b"\x01\0S" };
    let front = |start| {
        let sheet = record(0x0085, &[&longs(&[start]), &[0, 0], name]);
        [&begin[..], &globals.concat(), &sheet, &end].concat()
    };
    [&front(front(0).len() as u32)[..], &begin, &cells.concat(), &end].concat()
}

pub fn xls_text(row: u16, column: u16, text: &str) -> Vec<u8> {
    record(0x0204, &[&shorts(&[row, column, 0, text.len() as u16]), &[0], text.as_bytes()])
}
