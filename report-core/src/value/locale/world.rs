//! The marks and names of the GNU C library's locales.

use super::{Locale, Words};
use pure_rust_locales::{Locale as Known, locale_match};

pub(super) fn locale(code: &str, region: &str, mut words: Words) -> Option<Locale> {
    // A language alone is taken with the country of the same code, as `hu` is with `HU`.
    let region = if region.is_empty() { &code.to_ascii_uppercase() } else { region };
    let known = Known::try_from(format!("{code}_{region}").as_str()).ok()?;
    let decimal_mark = locale_match!(known => LC_NUMERIC::DECIMAL_POINT).chars().next()?;
    let group_mark = locale_match!(known => LC_NUMERIC::THOUSANDS_SEP).chars().next();
    if let [am, pm] = locale_match!(known => LC_TIME::AM_PM)
        && !am.trim().is_empty()
    {
        (words.am, words.pm) = ((*am).into(), (*pm).into());
    }
    let from_monday = |from_sunday| {
        let mut days: [String; 7] = names(from_sunday)?;
        days.rotate_left(1);
        Some(days)
    };
    // The library's main names are those for a date. A language that has others lists them apart.
    let (long, short) =
        (locale_match!(known => LC_TIME::MON), locale_match!(known => LC_TIME::ABMON));
    let months: [String; 12] = names(locale_match!(known => LC_TIME::ALT_MON).unwrap_or(long))?;
    let short_months: [String; 12] =
        names(locale_match!(known => LC_TIME::AB_ALT_MON).unwrap_or(short))?;
    let forms = long.iter().chain(short).map(|form| form.trim().to_owned());
    let beside_day = months
        .iter()
        .chain(&short_months)
        .cloned()
        .zip(forms)
        .filter(|(alone, form)| alone != form)
        .collect();
    Some(Locale {
        language: code.into(),
        decimal_mark,
        group_mark: group_mark.unwrap_or('\u{a0}'),
        months,
        short_months,
        beside_day,
        days: from_monday(locale_match!(known => LC_TIME::DAY))?,
        short_days: from_monday(locale_match!(known => LC_TIME::ABDAY))?,
        words,
    })
}

fn names<const N: usize>(names: &[&str]) -> Option<[String; N]> {
    Some(<[&str; N]>::try_from(names).ok()?.map(|name| name.trim().into()))
}
