//! Cut and altered files give rows or an error that names the file, and never a panic or a hang.

use crate::{common::seeded, support::*};
use proptest::{prelude::*, sample::Index};
use report_core::{Options, Output, TextEncoding, prelude::*};

#[derive(Record)]
pub struct Mixed {
    name: String,
    amount: Option<Decimal>,
    day: Option<Date>,
    #[record(default)]
    note: String,
}

report!(struct Everything {}, main_file = Mixed, columns = [name, amount, day, note]);

/// Changes to a file: each replaces, inserts or removes a byte, or cuts the file short.
pub fn damage() -> impl Strategy<Value = Vec<(u8, Index, u8)>> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\",;\r\n\0{}[]\\:.-0 \xFF"[..])];
    prop::collection::vec((0..7u8, any::<Index>(), byte), 1..6)
}

pub fn altered(bytes: &[u8], changes: &[(u8, Index, u8)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (action, place, byte) in changes {
        if bytes.is_empty() {
            break;
        }
        let at = place.index(bytes.len());
        match action {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, *byte),
            2 => drop(bytes.remove(at)),
            _ => bytes[at] = *byte,
        }
    }
    bytes
}

/// The errors of several ways to read it. A run keeps its warnings, which a loop would print.
pub fn survives(sample: &Sample) -> Vec<String> {
    let name = sample.folder.path().to_str().unwrap();
    let inputs = [sample.of::<Mixed>(), sample.of().skip_bad_rows(), sample.of().no_header()];
    let runs = inputs.map(|input| Everything.run(input, Output::null(), Options::new()));
    let errors = Vec::from_iter(runs.into_iter().filter_map(|run| Some(run.err()?.to_string())));
    assert!(errors.iter().all(|error| error.contains(name)), "{errors:?}");
    errors
}

const TABLE: &str = "Title\r\nname;amount;day\r\n\"Zoë; \"\"Z\"\"\";(1.234,50 €);3 Feb 24\r\n漢;1.234;03/04/2024 0:00\r\n";
const OBJECT: &str =
    r#"{"name": "Zo\u00eb 漢", "amount": 1.5e2, "day": "3/4/24", "x": [{"y": null}]}"#;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn delimited_text(changes in damage()) {
        let wide: Vec<u8> = TABLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [TABLE.into(), wide, gzip(TABLE), encoding_rs::SHIFT_JIS.encode(TABLE).0.into()] {
            let sample = csv(altered(&bytes, &changes));
            survives(&sample);
            for encoding in [TextEncoding::Utf8, TextEncoding::Utf16Le, TextEncoding::ShiftJis] {
                if let Ok(lines) = collect(TextFile::new(&sample.path).encoding(encoding)) {
                    prop_assert!(!lines.concat().contains(['\r', '\n']));
                }
            }
        }
    }

    #[test]
    fn json(changes in damage()) {
        let array = format!("[{OBJECT},\r\n{OBJECT}]");
        for text in [format!("{OBJECT}\n{OBJECT}\n"), format!("{{\"rows\": {array}, \"é\": 1}}"), array] {
            survives(&file("data.json", altered(text.as_bytes(), &changes)));
        }
    }

    #[test]
    fn fixed_width(changes in damage()) {
        let text = "name   amount day\n------ ------ ----------\nZoë 漢   1.50 2024-01-31\n";
        survives(&file("data.prn", altered(text.as_bytes(), &changes)));
    }

    #[test]
    fn cells(amount in "[-+0-9.,'e%$€() k]{0,12}", day in "([0-9]{1,5}|[-/.: T]|Jan|é|pm|\\+){0,12}") {
        survives(&csv(format!("name;amount;day\nAda;{amount};\nBo;;{day}\n")));
    }
}
