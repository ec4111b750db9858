//! The marks, names and words of a language.

mod languages;
#[cfg(feature = "locales")]
mod world;

use crate::error::{Error, ErrorKind, Result};
use itertools::Itertools;
use languages::LANGUAGES;
use std::sync::LazyLock;

/// How numbers and dates are spelled, and every word that the library prints.
///
/// The default is English, with `1,234.50`.
///
/// ```
/// # use report_core::{Locale, prelude::*};
/// # report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
/// let mut locale = Locale::named("de")?;
/// locale.words.grand_total = "Alles in allem".into();
///
/// let mut text = Vec::new();
/// Numbers.run([1], Output::writer(&mut text, Format::Text), Options::new().locale(locale))?;
/// let text = String::from_utf8_lossy(&text);
/// assert!(text.contains("Seite 1") && text.contains("Alles in allem"));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Locale {
    /// The BCP 47 tag that PDF and HTML files declare, such as `de-DE`.
    pub language: String,
    /// Printed for a mask's `.`.
    pub decimal_mark: char,
    /// Printed for a mask's `,`.
    pub group_mark: char,
    /// For `mmmm`, from January.
    pub months: [String; 12],
    /// For `mmm`, from January.
    pub short_months: [String; 12],
    /// For `dddd`, from Monday.
    pub days: [String; 7],
    /// For `ddd`, from Monday.
    pub short_days: [String; 7],
    /// The library's own words.
    pub words: Words,
    /// The month names that take another form beside a day's number, as `marzec` does in `5 marca`.
    /// Each is found by the name above, so a name that the user has replaced keeps its one form.
    pub(crate) beside_day: Vec<(String, String)>,
}

/// The words that the library prints. In those that have one, `{}` stands for a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Words {
    /// `Page {}`
    pub page: String,
    /// `Page {} of {}`
    pub page_of: String,
    /// `Total {}`
    pub total: String,
    /// `Grand total`
    pub grand_total: String,
    /// `{} (continued)`
    pub continued: String,
    /// `Carried forward`
    pub carried_forward: String,
    /// `Brought forward`
    pub brought_forward: String,
    /// `Opening balance`
    pub opening_balance: String,
    /// `Others`
    pub others: String,
    /// `(none)`, for a group whose key is `None` or empty.
    pub none: String,
    /// `No data`
    pub no_data: String,
    /// `Contents`
    pub contents: String,
    /// `Yes`
    pub yes: String,
    /// `No`
    pub no: String,
    /// `AM`
    pub am: String,
    /// `PM`
    pub pm: String,
}

impl Locale {
    /// The locale of a tag such as `de`, `de-CH` or `pt_BR.UTF-8`.
    ///
    /// Chinese, Danish, Dutch, English, Finnish, French, German, Italian, Japanese, Norwegian,
    /// Polish, Portuguese, Spanish and Swedish are built in, with the library's words. The
    /// `locales` feature adds the marks and names of some 300 more, whose words stay English.
    pub fn named(tag: &str) -> Result<Self> {
        let bare = tag.trim().split('.').next().unwrap_or_default();
        let (code, region) = bare.split_once(['-', '_']).unwrap_or((bare, ""));
        let (code, region) = (code.to_ascii_lowercase(), region.to_ascii_uppercase());
        let language = LANGUAGES.iter().find(|language| language.code == code);
        let found = language.and_then(|language| language.locale(&region));
        #[cfg(feature = "locales")]
        let found = found.or_else(|| {
            // Words in one script would be wrong for a region that writes another.
            let words = language.filter(|_| code != "zh").map(|language| language.words());
            world::locale(&code, &region, words.unwrap_or_default())
        });
        let Some(locale) = found else {
            let known = match language {
                Some(language) => language.tags().join(", "),
                None => LANGUAGES.iter().map(|language| language.code).join(", "),
            };
            let more =
                if cfg!(feature = "locales") { "" } else { "; the `locales` feature has more" };
            let message = format!("there is no locale `{tag}`; built in are {known}{more}");
            return Err(Error::new(ErrorKind::Usage, message));
        };
        let language = if region.is_empty() { code } else { format!("{code}-{region}") };
        Ok(Self { language, ..locale })
    }

    /// The tag, if it has the form of one, for a file to declare.
    #[cfg(any(feature = "pdf", feature = "html"))]
    pub(crate) fn tag(&self) -> Option<&str> {
        let is_subtag = |part: &str| {
            (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        self.language.split('-').all(is_subtag).then_some(&self.language)
    }

    /// The form that a month's name takes beside a day's number.
    pub(crate) fn month_beside_day<'a>(&'a self, name: &'a str) -> &'a str {
        self.beside_day.iter().find(|(alone, _)| alone == name).map_or(name, |(_, form)| form)
    }

    pub(crate) fn plain() -> &'static Self {
        static PLAIN: LazyLock<Locale> = LazyLock::new(Locale::default);
        &PLAIN
    }
}

impl std::str::FromStr for Locale {
    type Err = Error;

    fn from_str(tag: &str) -> Result<Self> {
        Self::named(tag)
    }
}

impl Default for Locale {
    fn default() -> Self {
        #[rustfmt::skip]
        let months = [
            "January", "February", "March", "April", "May", "June",
            "July", "August", "September", "October", "November", "December",
        ];
        let days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
        Self {
            language: "en".into(),
            decimal_mark: '.',
            group_mark: ',',
            months: months.map(String::from),
            short_months: months.map(|name| name[..3].into()),
            days: days.map(String::from),
            short_days: days.map(|name| name[..3].into()),
            words: Words::default(),
            beside_day: Vec::new(),
        }
    }
}

impl Default for Words {
    fn default() -> Self {
        Self {
            page: "Page {}".into(),
            page_of: "Page {} of {}".into(),
            total: "Total {}".into(),
            grand_total: "Grand total".into(),
            continued: "{} (continued)".into(),
            carried_forward: "Carried forward".into(),
            brought_forward: "Brought forward".into(),
            others: "Others".into(),
            none: "(none)".into(),
            opening_balance: "Opening balance".into(),
            no_data: "No data".into(),
            contents: "Contents".into(),
            yes: "Yes".into(),
            no: "No".into(),
            am: "AM".into(),
            pm: "PM".into(),
        }
    }
}

impl Words {
    /// Puts each value in the place of a `{}`. One that has no place follows after a blank, so
    /// that `Seite` serves as well as `Seite {}`.
    pub(crate) fn fill(phrase: &str, values: &[&str]) -> String {
        let mut text = String::with_capacity(phrase.len() + 32);
        let mut rest = phrase;
        for value in values {
            match crate::text::split_at_mark(rest, "{}") {
                Some((before, after)) => {
                    text.extend([before, value]);
                    rest = after;
                }
                None => {
                    text.extend([rest, " ", value]);
                    rest = "";
                }
            }
        }
        text + rest
    }
}
