//! The form's row for each parameter and field. All of it works without scripts, but the sliders.

use super::{
    criterion::{Control, Criterion, flag, has_range, shown},
    setting::Setting,
    survey::Spread,
    words::Language,
};
use crate::{Kind, Value, report::parameter::Arity};
use itertools::Itertools;
use maud::{Markup, html};

/// What the controls of one row share.
struct Row<'a> {
    /// The start of the ids in the row.
    id: String,
    help: &'a str,
    fault: Option<String>,
    language: &'a Language,
    /// The key of the control that is at fault.
    wrong_key: Option<String>,
}

impl Row<'_> {
    fn label_id(&self) -> String {
        format!("{}-label", self.id)
    }

    fn described_by(&self) -> Option<String> {
        let parts =
            [self.fault.as_ref().map(|_| "fault"), (!self.help.is_empty()).then_some("help")];
        let ids = parts.into_iter().flatten().map(|part| format!("{}-{part}", self.id)).join(" ");
        (!ids.is_empty()).then_some(ids)
    }

    fn invalid(&self, key: &str) -> Option<&str> {
        (self.wrong_key.as_deref() == Some(key)).then_some("true")
    }

    fn render(&self, label: Markup, controls: Markup) -> Markup {
        html! {
            div.row id=(self.id) role="group" aria-labelledby=(self.label_id()) {
                div.about title=[(!self.help.is_empty()).then_some(self.help)] {
                    (label)
                    @if !self.help.is_empty() { p.help id={ (self.id) "-help" } { (self.help) } }
                }
                div.controls {
                    (controls)
                    @if let Some(fault) = &self.fault {
                        p.fault id={ (self.id) "-fault" } { (fault) }
                    }
                }
            }
        }
    }

    fn input(&self, key: &str, kind: Kind, text: &str, hint: Option<&str>) -> Markup {
        let (input_type, text) = native(kind, text).unwrap_or(("text", text.into()));
        let step = match kind {
            _ if matches!(input_type, "text" | "date") => None,
            Kind::Integer => Some("1"),
            _ => Some("any"),
        };
        html! {
            input type=(input_type) id={ (key) "-input" } name=(key) value=(text) step=[step]
                placeholder=[hint] aria-invalid=[self.invalid(key)]
                aria-describedby=[self.described_by()];
        }
    }

    /// Chosen values that are not offered are listed too, so that they can be seen and cleared.
    fn list(&self, key: &str, offered: &[String], chosen: &[String]) -> Markup {
        html! {
            div.list {
                @for value in offered.iter().chain(chosen).unique() {
                    label.choice {
                        input type="checkbox" name=(key) value=(value)
                            checked[chosen.contains(value)] aria-invalid=[self.invalid(key)]
                            aria-describedby=[self.described_by()];
                        bdi { (shown(value, Kind::Text, self.language)) }
                    }
                }
            }
        }
    }

    fn checkbox(&self, key: &str, label: &str, is_checked: bool) -> Markup {
        html! {
            label.check {
                input type="checkbox" id={ (key) "-input" } name=(key) value="yes"
                    checked[is_checked] aria-invalid=[self.invalid(key)]
                    aria-describedby=[self.described_by()];
                (label)
            }
        }
    }
}

/// The browser's own input for the kind, and the text in the spelling that it takes. `None` where
/// it would show the text as empty, and so lose it.
fn native(kind: Kind, text: &str) -> Option<(&'static str, String)> {
    let input_type = match kind {
        Kind::Integer | Kind::Decimal | Kind::Float => "number",
        Kind::Date => "date",
        Kind::Time => "time",
        Kind::DateTime => "datetime-local",
        Kind::Text | Kind::Bool => return None,
    };
    if text.is_empty() {
        return Some((input_type, String::new()));
    }
    let value = kind.parse(text)?;
    let is_held = match value {
        Value::Date(date) => date.year() > 0,
        Value::Time(time) => time.subsec_nanosecond() % 1_000_000 == 0,
        Value::DateTime(at) => at.year() > 0 && at.subsec_nanosecond() % 1_000_000 == 0,
        _ => true,
    };
    is_held.then(|| (input_type, plain(&value)))
}

/// A value as a link spells it, with nothing rounded.
fn plain(value: &Value<'_>) -> String {
    match value {
        Value::Text(text) => text.to_string(),
        _ => crate::query::literal(value),
    }
}

fn owned(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

pub(super) fn setting(setting: &Setting, language: &Language) -> Markup {
    let Setting { name, help, kind, choices, count, .. } = *setting;
    let fault = setting.fault.as_ref().map(|fault| fault.words(language));
    let wrong_key = fault.as_ref().map(|_| name.into());
    let row = Row { id: format!("{name}-option"), help, fault, language, wrong_key };
    let (input_id, values) = (format!("{name}-input"), &setting.values);
    let value = values.last().map_or("", String::as_str);
    let select = |offered: &[&str], value: &str| {
        let none = (count == Arity::Optional).then_some("");
        html! {
            select id=(input_id) name=(name) aria-invalid=[row.invalid(name)]
                aria-describedby=[row.described_by()] {
                @for choice in none.iter().chain(offered).chain([&value]).unique() {
                    option value=(choice) selected[*choice == value] {
                        @if choice.is_empty() { (language.say("(not set)")) } @else { (shown(choice, kind, language)) }
                    }
                }
            }
        }
    };
    let controls = match count {
        Arity::List if setting.is_typed_list() => html! {
            textarea id=(input_id) name=(name) rows="3" placeholder=(language.say("One on each line"))
                aria-invalid=[row.invalid(name)] aria-describedby=[row.described_by()] {
                (values.join("\n"))
            }
        },
        Arity::List => row.list(name, &owned(choices), values),
        Arity::One if kind == Kind::Bool => {
            row.checkbox(name, &language.words.yes, flag(value) == Some(true))
        }
        Arity::Optional if kind == Kind::Bool => {
            select(&["Yes", "No"], flag(value).map_or(value, |yes| if yes { "Yes" } else { "No" }))
        }
        _ if !choices.is_empty() => select(choices, value),
        _ => row.input(name, kind, value, None),
    };
    let is_one_control = count != Arity::List || setting.is_typed_list();
    let label = html! {
        label id=(row.label_id()) for=[is_one_control.then_some(&input_id)] { (setting.label()) }
    };
    row.render(label, controls)
}

/// The control that suits the field, and any other that the link uses: the data may have changed
/// since the link was made.
pub(super) fn criterion(
    criterion: &Criterion,
    spread: Option<&Spread>,
    language: &Language,
) -> Markup {
    let (field, info) = (&criterion.field, criterion.field.info);
    let fault = criterion.fault.as_ref();
    let row = Row {
        id: format!("{field}-row"),
        help: info.help,
        fault: fault.map(|fault| fault.complaint.words(language)),
        language,
        wrong_key: fault.map(|fault| fault.part.key(field)),
    };
    let offered = offered(criterion, spread);
    let is = Control::Is.key(field);
    let checked = match &criterion.one_of[..] {
        _ if info.kind != Kind::Bool => None,
        [] => Some(false),
        [text] => flag(text),
        _ => None,
    };
    let controls = html! {
        @if let Some(is_checked) = checked {
            div.flag {
                (row.checkbox(&is, &language.words.yes, is_checked))
                p.help { (language.say("Left clear, this selects the rows that say no.")) }
            }
        } @else if !offered.is_empty() || !criterion.one_of.is_empty() {
            (row.list(&is, &offered, &criterion.one_of))
        }
        @if criterion.contains.is_some() || info.kind == Kind::Text && offered.is_empty() {
            (search(&row, criterion))
        }
        @if criterion.has_bound() || has_range(info.kind) && offered.is_empty() {
            (range(&row, criterion, spread.and_then(|spread| spread.extremes.as_ref())))
        }
    };
    let label = html! {
        label id=(row.label_id()) {
            input.switch type="checkbox" role="switch" name=(Control::Switch.key(field)) value="yes"
                checked[criterion.is_on()] aria-describedby=[row.described_by()];
            (info.label)
        }
    };
    row.render(label, controls)
}

/// The values of the field's list. None if it has no list.
fn offered(criterion: &Criterion, spread: Option<&Spread>) -> Vec<String> {
    let info = criterion.field.info;
    let few = spread.and_then(|spread| Some((spread.few_values()?, spread.has_blank)));
    match few {
        Some((values, has_blank)) if info.choices.is_empty() => {
            // Only plain text has a value that stands for a blank.
            let blank = (has_blank && info.kind == Kind::Text && info.built_in).then(String::new);
            values.iter().map(plain).chain(blank).collect()
        }
        _ => owned(info.choices),
    }
}

fn search(row: &Row<'_>, criterion: &Criterion) -> Markup {
    let (field, text) = (&criterion.field, criterion.contains.as_deref().unwrap_or_default());
    html! {
        div.search {
            label.entry {
                span { (row.language.say("Contains")) }
                (row.input(&Control::Contains.key(field), Kind::Text, text, None))
            }
            (row.checkbox(&Control::MatchCase.key(field), row.language.say("Match case"), criterion.matches_case))
        }
    }
}

fn range(row: &Row<'_>, criterion: &Criterion, extremes: Option<&[Value<'_>; 2]>) -> Markup {
    let (field, kind) = (&criterion.field, criterion.field.info.kind);
    let extremes = extremes.map(|extremes| extremes.each_ref().map(plain));
    let ends = [
        (row.language.say("From"), Control::From, &criterion.from),
        (row.language.say("To"), Control::To, &criterion.to),
    ];
    let is_number = matches!(kind, Kind::Integer | Kind::Decimal | Kind::Float);
    html! {
        div.range {
            @for (end, (label, part, text)) in ends.iter().enumerate() {
                @let hint = extremes.as_ref().map(|extremes| &*extremes[end]);
                label.entry {
                    span { (label) }
                    (row.input(&part.key(field), kind, text.as_deref().unwrap_or_default(), hint))
                }
            }
            @match &extremes {
                Some([low, high]) if is_number && low != high => div.sliders hidden {
                    @for (label, ..) in ends {
                        input type="range" min=(low) max=(high)
                            step=(if kind == Kind::Integer { "1" } else { "any" })
                            aria-label={ (field.info.label) ": " (label) };
                    }
                },
                Some([low, high]) if !is_number => p.help {
                    (row.language.fill("The data runs from {} to {}.", &[&low.replace('T', " "), &high.replace('T', " ")]))
                },
                _ => {}
            }
        }
    }
}
