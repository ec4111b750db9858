//! All that a request chooses, checked against the report.

use super::{address::Query, criterion::Criterion, setting::Setting, words::Language};
use crate::{Color, Filter, Locale, Record, Report, Theme, record::shape::Reached};
use itertools::Itertools;

/// What a page says of the report itself.
#[derive(Clone)]
pub(super) struct Heading {
    pub title: String,
    pub about: &'static str,
    pub accent: Color,
    pub language: Language,
    /// That of the program and its input, if the page is to refresh itself when they change.
    pub version: Option<String>,
}

impl Heading {
    /// For a page that must not, or cannot, ask the report.
    pub fn plain() -> Self {
        Self {
            title: String::new(),
            about: "",
            accent: Theme::new().accent,
            language: Language::of(None),
            version: None,
        }
    }

    /// A layout may fail until the starting hooks have run. A run then reports any real fault.
    ///
    /// `locale` is that of the options.
    pub fn of<R: Report>(report: &R, locale: Option<Locale>, version: Option<String>) -> Self {
        let layout = report.layout().unwrap_or_default();
        let title = layout.title.unwrap_or_else(crate::report::name_in_words::<R>);
        let accent = layout.theme.map(|theme| theme.accent).filter(|color| bears_white(*color));
        let language = Language::of(locale.or(layout.locale));
        Self {
            title,
            about: R::ABOUT,
            accent: accent.unwrap_or(Theme::new().accent),
            language,
            version,
        }
    }
}

fn bears_white(color: Color) -> bool {
    let [red, green, blue] = color.0.map(u32::from);
    299 * red + 587 * green + 114 * blue < 115_000
}

pub(super) struct Selections {
    pub settings: Vec<Setting>,
    pub criteria: Vec<Criterion>,
    /// Passing over these would give totals of other rows than the link's author meant.
    pub unknown_keys: Vec<String>,
}

impl Selections {
    /// Sets the report's parameters, and returns the filters for its run.
    pub fn apply<R: Report<Row: Record>>(
        report: &mut R,
        fields: &[Reached],
        mut query: Query,
    ) -> (Self, Vec<Filter<R::Row>>) {
        let take = |mut parameter| Setting::take(&mut parameter, &mut query);
        let given = report.parameters().into_iter().filter_map(take).collect_vec();
        // A value that was taken is shown in the report's own spelling.
        let taken = report.parameters().iter().filter_map(Setting::of).collect_vec();
        let choose =
            |(given, taken): (Setting, _)| if given.fault.is_some() { given } else { taken };
        let settings = given.into_iter().zip(taken).map(choose).collect();

        let mut criteria = fields.iter().map(|f| Criterion::take(f, &mut query)).collect_vec();
        let mut filters = Vec::new();
        for criterion in &mut criteria {
            match criterion.filters() {
                Ok(its) => filters.extend(its),
                Err(fault) => criterion.fault = Some(fault),
            }
        }
        let unknown_keys = query.into_keys().unique().collect();
        (Self { settings, criteria, unknown_keys }, filters)
    }

    /// The link that a submitted form stands for, without the controls that are off.
    pub fn condense(report: &mut impl Report, fields: &[Reached], mut form: Query) -> Query {
        let mut link = Query::default();
        for setting in report.parameters().iter().filter_map(Setting::of) {
            setting.condense(&mut form, &mut link);
        }
        for field in fields {
            Criterion::condense(field, &mut form, &mut link);
        }
        // A form from before the report changed. The reader is told at the other end.
        for key in form.into_keys() {
            link.add(&key, [""]);
        }
        link
    }

    pub fn has_wrong_value(&self) -> bool {
        self.settings.iter().any(|setting| setting.fault.is_some())
            || self.criteria.iter().any(|criterion| criterion.fault.is_some())
    }

    pub fn is_sound(&self) -> bool {
        self.unknown_keys.is_empty() && !self.has_wrong_value()
    }

    /// A label and a value for each selection that is in force.
    pub fn describe(&self, language: &Language) -> Vec<(String, String)> {
        let settings =
            self.settings.iter().filter_map(|it| Some((it.label(), it.describe(language)?)));
        let criteria = self.criteria.iter().filter_map(|it| {
            let names = [it.family(), it.field.info.label.into()];
            Some((names.iter().filter(|name| !name.is_empty()).join(" › "), it.describe(language)?))
        });
        settings.chain(criteria).collect()
    }
}
