//! The invented firm that sends the example documents, and the parts that they all have.

use report_core::{Error, Image, Out, PageCount, blocks::*, prelude::*};

pub const NAME: &str = "Quayside Provisions GmbH";
pub const IBAN: &str = "DE89 3704 0044 0532 0130 00";

/// The sender's name at the left, and the logo at the right.
pub fn heading(out: &mut Out<'_>) -> Result<(), Error> {
    let logo = Image::from_bytes(include_bytes!("logo.png"))?.height(44.0).description(NAME);
    let mut row = out.row();
    let mut sender = row.block(Fill).vertical_align(VerticalAlign::Middle);
    sender.text(NAME).bold().size(13.0);
    sender.text("Hafenstraße 12 · 20359 Hamburg · Germany").color(Color::GRAY);
    row.block(Fit).image(&logo);
    Ok(())
}

/// The recipient, in the window of a DL envelope. A screen shows it where it is written.
pub fn window(out: &mut Out<'_>, name: &str, address: &[&str]) {
    let mut window = out.place(mm(22.0), mm(50.0), mm(80.0));
    window.text(name).bold().size(10.5);
    for line in address {
        window.text(line.trim()).size(10.5);
    }
}

pub fn footer(out: &mut Out<'_>, page: u32, pages: PageCount) {
    out.rule();
    let line = out.text(format_args!("{NAME} · VAT ID DE 123 456 789"));
    line.right(format_args!("Page {page} of {pages}")).size(7.5).color(Color::GRAY);
}

/// A tinted box with round corners.
pub const PANEL: Style = Style::new().fill(Color::hex(0xf1f5f9)).rounded(mm(1.5));
