//! Seeded ledgers: 20 regions, about 100 rows to a customer and 5 to an invoice.

use crate::{Result, scratch};
use report_core::prelude::*;
use std::{
    fs::File,
    io::{BufWriter, Write},
    path::PathBuf,
};

const HEADER: &str = "region,customer,invoice,date,item,quantity,amount";

pub struct Ledger {
    pub path: PathBuf,
    pub total: Decimal,
    pub customers: usize,
}

/// The file goes when it is no longer needed.
impl Drop for Ledger {
    fn drop(&mut self) {
        std::fs::remove_file(&self.path).ok();
    }
}

/// What the items' names are written in.
#[derive(Clone, Copy, Debug)]
pub enum Script {
    Latin,
    Arabic,
    Hindi,
    Japanese,
}

impl Script {
    /// A Latin name letter by letter, cut to about the same width.
    fn spell(self, latin: &str) -> String {
        let (letters, length, blank) = match self {
            Self::Latin => return latin.into(),
            Self::Arabic => ("ا ب ت ث ج ح خ د ذ ر ز س ش ص ض ط ظ ع غ ف ق ك ل م ن ه", 24, " "),
            Self::Hindi => ("क खा गि घ चु छे ज झो ट ठी ड त्र ण त थ द ध न् प फ ब भा म य र ल", 14, " "),
            Self::Japanese => (
                "あ い う え お か き く ア イ ウ エ オ カ 東 京 大 阪 商 品 電 気 機 械 部 材",
                12,
                "",
            ),
        };
        let letter =
            |byte: u8| letters.split(' ').nth(byte.wrapping_sub(b'a').into()).unwrap_or(blank);
        latin.to_lowercase().bytes().take(length).map(letter).collect::<String>().trim().into()
    }
}

struct Random(u64);

impl Random {
    /// From `low` to `high`, both included.
    fn between(&mut self, low: usize, high: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (self.0 >> 33) as usize % (high - low + 1)
    }

    fn item(&mut self) -> String {
        let length = self.between(8, 24);
        let blank = self.between(3, length - 4);
        let letter = |at| match at {
            0 => char::from(b'A' + self.between(0, 25) as u8),
            _ if at == blank => ' ',
            _ => char::from(b'a' + self.between(0, 25) as u8),
        };
        (0..length).map(letter).collect()
    }
}

pub fn sorted(count: usize, script: Script) -> Result<Ledger> {
    let path = scratch().join(format!("{script:?}-{count}.csv"));
    let mut file = BufWriter::new(File::create(&path)?);
    writeln!(file, "{HEADER}")?;
    let mut random = Random(1);
    let items: Vec<String> = (0..2000).map(|_| script.spell(&random.item())).collect();
    let (mut customer, mut invoice, mut total) = (0, 100_000, Decimal::ZERO);
    let (mut left_of_customer, mut left_of_invoice, mut date) = (0, 0, String::new());
    for row in 0..count {
        let region = row * 20 / count + 1;
        if left_of_customer == 0 || row * 20 % count < 20 {
            (customer, left_of_customer, left_of_invoice) =
                (customer + 1, random.between(50, 150), 0);
        }
        if left_of_invoice == 0 {
            (invoice, left_of_invoice) = (invoice + 1, random.between(1, 9));
            date = format!("2024-{:02}-{:02}", random.between(1, 12), random.between(1, 28));
        }
        (left_of_customer, left_of_invoice) = (left_of_customer - 1, left_of_invoice - 1);
        let sign = if random.between(1, 20) == 1 { -1 } else { 1 };
        let amount = Decimal::new(sign * random.between(1, 999_999) as i64, 2);
        let (item, quantity) = (&items[random.between(0, 1999)], random.between(1, 99));
        writeln!(
            file,
            "Region {region:02},Customer {customer:06},{invoice},{date},{item},{quantity},{amount}"
        )?;
        total += amount;
    }
    file.into_inner()?.sync_all()?;
    Ok(Ledger { path, total, customers: customer })
}

pub fn shuffled(ledger: &Ledger) -> Result<Ledger> {
    let text = std::fs::read_to_string(&ledger.path)?;
    let mut lines: Vec<&str> = text.lines().skip(1).collect();
    let mut random = Random(2);
    for last in (1..lines.len()).rev() {
        lines.swap(last, random.between(0, last));
    }
    let path = scratch().join(format!("shuffled-{}.csv", lines.len()));
    std::fs::write(&path, format!("{HEADER}\n{}\n", lines.join("\n")))?;
    File::open(&path)?.sync_all()?;
    Ok(Ledger { path, total: ledger.total, customers: ledger.customers })
}
