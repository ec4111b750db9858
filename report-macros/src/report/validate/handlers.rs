//! The handlers: their levels, their arguments, and what each may use.

use super::Levels;
use crate::{
    analysis::{changes::assignment_to_self, uses::Uses},
    diagnostics::Diagnostics,
    report::{
        model::{Break, Event, GroupEvent},
        parse::{Declaration, Meaning},
    },
    syntax::{self, Argument, Closure, stream},
};

const PAGE_MEMBERS: [&str; 11] = [
    "group",
    "page",
    "pages",
    "report_page",
    "report_pages",
    "paged",
    "first_row",
    "last_row",
    "continued",
    "continues",
    "open_levels",
];

/// Returns the report's own handlers, and gives each break its handlers. One with a mistake is
/// left out, so that the compiler does not find it again.
pub(super) fn read(
    declaration: &Declaration,
    levels: &Levels,
    breaks: &mut [Break],
    diagnostics: &mut Diagnostics,
) -> Vec<(Event, Closure)> {
    let carries = declaration.setting("carry_forward").is_some()
        || breaks.iter().flat_map(|level| &level.flags).any(|(flag, _)| flag == "carry_forward");
    let mut handlers = Vec::new();
    let mut handled: Vec<(GroupEvent, usize, String)> = Vec::new();
    for (meaning, argument) in &declaration.arguments {
        let key = &argument.key;
        match *meaning {
            Meaning::Setting(_) => {}
            Meaning::Handler(event) => {
                if matches!(event, Event::BroughtForward | Event::CarriedForward)
                    && !carries
                    && levels.0.is_some()
                {
                    diagnostics.error(
                        key,
                        "nothing is carried; add `carry_forward` to a break, \
                         or `carry_forward = true` to the report",
                    );
                }
                if event.is_page_section() && declaration.setting("labels").is_some() {
                    diagnostics.error(
                        key,
                        "a sheet of labels has no page sections; remove this, or `labels`",
                    );
                }
                let closure = checked(argument, event.signature(), Some(event), diagnostics);
                handlers.extend(closure.map(|closure| (event, closure)));
            }
            Meaning::GroupHandler(event, number) => {
                let closure = checked(argument, event.signature(), None, diagnostics);
                let Some(level) = level_of(argument, event, number, levels, diagnostics) else {
                    continue;
                };
                let Some(owner) = breaks.get_mut(level - 1) else { continue };
                let qualifier =
                    argument.qualifier.as_ref().map(ToString::to_string).unwrap_or_default();
                if let Some((.., first)) =
                    handled.iter().find(|earlier| (earlier.0, earlier.1) == (event, level))
                {
                    let message = format!(
                        "level {level} (`{}`) is already handled by `{first}`; \
                         merge the two, or remove one",
                        owner.key.name
                    );
                    diagnostics.error(key, message);
                    continue;
                }
                handled.push((event, level, format!("{key}{qualifier}")));
                owner.handlers.extend(closure.map(|closure| (event, closure)));
            }
        }
    }
    handlers
}

fn level_of(
    argument: &Argument,
    event: GroupEvent,
    number: Option<usize>,
    levels: &Levels,
    diagnostics: &mut Diagnostics,
) -> Option<usize> {
    let name = argument
        .qualifier
        .as_ref()
        .map(|name| syntax::tokens(name.stream()))
        .filter(|name| !name.is_empty());
    match (number, name) {
        (Some(level), _) => levels.check(level, &argument.key, diagnostics),
        (None, Some(name)) => levels.find(&name, diagnostics),
        (None, None) => {
            let (method, example) = (
                event.method(),
                levels.0.as_ref()?.first().map_or("name".into(), ToString::to_string),
            );
            let message = format!(
                "say which level: `{method}_1` or `{method}({example})`; {}",
                levels.describe()
            );
            diagnostics.error(&argument.key, message);
            None
        }
    }
}

/// `event` is `None` for a group's handler.
fn checked(
    argument: &Argument,
    signature: &str,
    event: Option<Event>,
    diagnostics: &mut Diagnostics,
) -> Option<Closure> {
    let closure = Closure::expect(&argument.value, &argument.key, signature, diagnostics)?;
    let count = closure.parameters.len();
    if count == 2 && closure.name(0).is_some_and(|first| first == "at" || first == "row") {
        diagnostics.error(
            stream(&closure.parameters[0]),
            format!("`{}` takes `{signature}`, in that order", argument.key),
        );
        return None;
    }
    let out = if signature.starts_with("|out") {
        Uses::of_parameter(&closure, 0)
    } else {
        Uses::default()
    };
    let at = if signature.ends_with("at|") {
        Uses::of_parameter(&closure, count - 1)
    } else {
        Uses::default()
    };
    let mut is_sound = true;
    let mut refuse = |token: Option<proc_macro2::TokenStream>, message: &str| {
        if let Some(token) = token {
            diagnostics.error(&token, message.replace("{}", &token.to_string().replace(' ', "")));
            is_sound = false;
        }
    };
    let used =
        |uses: &Uses, members: &[&str]| uses.certain(members).map(quote::ToTokens::to_token_stream);
    if event.is_some_and(Event::is_page_section) {
        refuse(
            assignment_to_self(stream(&closure.body)),
            "a page section cannot change `{}`, because it may be called again to be measured; \
             keep figures in totals, and read `at.totals` or `at.running`",
        );
        let barred = if event == Some(Event::ReportHeader) {
            &["child", "need"][..]
        } else {
            &["child", "need", "new_page"]
        };
        refuse(
            used(&out, barred),
            "a page section cannot call `{}`; move it to a group's handler or the body",
        );
        refuse(used(&at, &["row"]), "a page has no one row; use `at.first_row` or `at.last_row`");
    } else {
        refuse(
            used(&at, &PAGE_MEMBERS),
            "`at.{}` is known only in a page section, since this handler runs before its lines are \
             placed; print it in `on_page_title` or `on_page_bottom`",
        );
    }
    if event != Some(Event::Body) {
        refuse(
            used(&out, &["detail"]),
            "only `on_body` has a row's columns to print; \
             use `out.totals(label)` or `.cell(...)` here",
        );
    }
    is_sound.then_some(closure)
}
