//! The macros in a hostile module: no imports, no prelude, the standard names taken, and every
//! lint on. `scripts/check-install` also builds this in edition 2021, with the crate renamed.

#![no_implicit_prelude]
#![deny(warnings, clippy::pedantic)]

#[allow(dead_code, non_camel_case_types)]
mod taken {
    pub struct Result;
    pub struct Error;
    pub struct Option;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct Vec;
    pub struct Default;
    pub struct Sum;
    pub struct Range;
    pub struct Report;
    pub struct Value;
    pub struct usize;
}

#[allow(unused_imports, clippy::wildcard_imports)]
use taken::*;

#[derive(::report_core::Record)]
pub struct Sale {
    region: ::std::string::String,
    day: ::report_core::Date,
    #[record(default)]
    units: u32,
    note: ::std::option::Option<::std::string::String>,
}

::report_core::report!(
    /// Every kind of key.
    pub struct Sales {
        /// The fewest units.
        #[parameter]
        pub least: u32,
        pub seen: u32,
    },
    title = "Sales",
    main_file = Sale,
    index = [region { ignore_case }, year { key: |row| row.day.year(), down }, note],
    constrain = |row| row.units >= self.least && [1, 2, 3].contains(&row.units),
    breaks = [
        region { order_by: units { down }, top: 3, carry_forward },
        year { having: |at| at.count > 0 }
    ],
    columns = [
        day { mask: "d mmm", align: Right, width: 8 },
        units { mask: "0", round: 0, total: Sum },
        share { share_of: units, within: region },
        so_far { value: |row| row.units, running },
        note { total: Count, link: |row| &row.note },
    ],
    totals = [last {
        value: |row| row.day,
        when: |row| row.units > 1,
        total: Max::<::report_core::Date>
    }],
    on_body = |out, at| {
        self.seen += 1;
        if at.row.units == 3 {
            return;
        }
        out.detail();
        ::report_core::picture!(out, "__/__/____ ___", at.row.day, at.row.units);
    },
    on_sub_total(year) = |out, at| out.totals(at.key),
    on_page_footer = |out, at| out.text(::report_core::mask!("000").format(at.page)),
);

/// The report's text for some rows.
///
/// # Errors
/// If the run fails.
pub fn printed() -> ::std::result::Result<::std::string::String, ::report_core::Error> {
    let mut rows = ::std::vec::Vec::new();
    ::report_core::for_each!(Range units in 1, 4, index = [n { key: |n| *n, down }], constrain = units != 2, {
        let (region, note) = (::std::string::String::new(), ::std::option::Option::None);
        rows.push(Sale { region, day: ::report_core::Date::constant(2024, 3, 5), units, note });
    });
    ::report_core::Report::to_text(&mut Sales { least: 1, seen: 0 }, rows)
}
