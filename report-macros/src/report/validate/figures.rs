//! The columns and the totals.

use super::{Levels, at_least_one, error_as_type, optional_text, variant};
use crate::{
    analysis::{find_word, uses::Uses},
    diagnostics::Diagnostics,
    index::{self, Getter},
    names::{folded, library, plain},
    report::{
        model::{Aggregate, Class, Column, ColumnOrTotal, ColumnStyle, Computation, Split},
        parse::Declaration,
    },
    syntax::{self, Closure, Item, Setting, ident, is_punct, near, only_ident, stream},
    value::MaskOption,
};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use report_grammar::mask::Subject;

const TOTAL_OPTIONS: [&str; 8] =
    ["value", "total", "round", "when", "weight", "ratio", "formula", "by"];
const COLUMN_OPTIONS: [&str; 17] = [
    "title",
    "width",
    "align",
    "mask",
    "clip",
    "hide_repeats",
    "style",
    "link",
    "below",
    "show",
    "under",
    "running",
    "share_of",
    "within",
    "opening",
    "across",
    "bar",
];
/// These need no import.
const AGGREGATES: [&str; 8] =
    ["Sum", "Avg", "Count", "Min", "Max", "First", "Last", "CountDistinct"];

pub(super) fn read(
    declaration: &Declaration,
    levels: &Levels,
    diagnostics: &mut Diagnostics,
) -> Vec<ColumnOrTotal> {
    let mut list = |name, what, options: &[&'static str]| {
        let list = declaration
            .setting(name)
            .and_then(|list| syntax::items(&list.key, &list.value, options, diagnostics));
        let mut items = list.unwrap_or_default();
        index::drop_repeats(
            &mut items,
            what,
            |a, b| plain(&a.name).to_uppercase() == plain(&b.name).to_uppercase(),
            diagnostics,
        );
        items
    };
    let columns = list("columns", "column", &[&TOTAL_OPTIONS[..], &COLUMN_OPTIONS].concat());
    let mut totals = list("totals", "total", &TOTAL_OPTIONS);
    totals.retain(|total| {
        let has_total = |column: &&Item| {
            ["total", "ratio", "running", "formula"]
                .iter()
                .any(|option| column.get(option).is_some())
        };
        let is_taken = columns.iter().filter(has_total).any(|column| column.name == total.name);
        if is_taken {
            diagnostics.error(
                &total.name,
                format!(
                    "the column `{}` already has a total; \
                     name this one anew, with `value: |row| ...`",
                    total.name
                ),
            );
        }
        !is_taken
    });

    let items =
        || columns.iter().map(|item| (item, true)).chain(totals.iter().map(|item| (item, false)));
    let mut figures: Vec<ColumnOrTotal> = items()
        .map(|(item, is_column)| ColumnOrTotal {
            name: item.name.clone(),
            computation: own_computation(item, is_column, levels, diagnostics),
            round: item.get("round").and_then(|round| places(round, diagnostics)),
            column: is_column.then(|| column(item, diagnostics)),
        })
        .collect();
    // A ratio or a share may name a total that comes after it.
    for (number, (item, _)) in items().enumerate() {
        if let Some(computation) = computation_from_others(item, &figures, levels, diagnostics) {
            figures[number].computation = computation;
        }
        check_mask(&figures[number], diagnostics);
    }
    refuse_cycles(&mut figures);
    for figure in &mut figures {
        if let (Computation::Value { getter: Getter::Broken, .. }, Some(column)) =
            (&figure.computation, &mut figure.column)
        {
            column.mask = None;
        }
    }
    figures
}

pub(super) fn find_total(
    name: &Ident,
    figures: &[ColumnOrTotal],
    diagnostics: &mut Diagnostics,
) -> Option<usize> {
    let found = figures.iter().position(|figure| figure.is_total() && figure.name == *name);
    if found.is_none() && figures.iter().any(|figure| figure.name == *name) {
        diagnostics
            .error(name, format!("the column `{name}` has no total; add `total: Sum` to it"));
    } else if found.is_none() {
        let totals =
            figures.iter().filter(|figure| figure.is_total()).map(|figure| plain(&figure.name));
        diagnostics.unknown(name, "total", &totals.collect::<Vec<_>>());
    }
    found
}

/// Reports each of `options` that the item has, since `owner` rules it out.
pub(super) fn forbid(item: &Item, options: &[&str], owner: &str, diagnostics: &mut Diagnostics) {
    for setting in item.settings.iter().filter(|setting| options.contains(&setting.option)) {
        diagnostics.error(
            &setting.token,
            format!("`{}` does not go with `{owner}`; remove one", setting.option),
        );
    }
}

/// A ratio whose parts are not yet known, or are wrong.
const UNRESOLVED_RATIO: Computation = Computation::Ratio(usize::MAX, usize::MAX);

fn own_computation(
    item: &Item,
    is_column: bool,
    levels: &Levels,
    diagnostics: &mut Diagnostics,
) -> Computation {
    if let (Some(opening), None) = (item.get("opening"), item.get("running")) {
        diagnostics.error(
            &opening.token,
            "`opening` is where a running balance starts; add `running: break`, or `running` alone",
        );
    }
    if let Some(by) = item.get("by").filter(|_| is_column) {
        let message = "a total that is split has no one figure for a column; move it to `totals`, or use `across`";
        return Computation::Broken(error_as_type(&by.token, message));
    }
    if let Some(formula) = item.get("formula") {
        forbid(
            item,
            &["value", "total", "when", "weight", "running", "share_of", "within", "ratio", "by"],
            "formula",
            diagnostics,
        );
        return match formula
            .closure("|totals|", diagnostics)
            .map(|closure| (find_word(stream(&closure.body), "self"), closure))
        {
            Some((Some(own), _)) => Computation::Broken(error_as_type(
                own,
                "a `formula` sees the totals alone; put what it needs of `self` in a total, as with `First`",
            )),
            Some((None, closure)) => Computation::OfTotals(closure),
            None => UNRESOLVED_RATIO,
        };
    }
    if item.get("ratio").is_some() {
        forbid(
            item,
            &["value", "total", "when", "weight", "running", "share_of", "within", "by"],
            "ratio",
            diagnostics,
        );
        return UNRESOLVED_RATIO;
    }
    if item.get("share_of").is_some() {
        forbid(
            item,
            &["value", "total", "when", "weight", "running", "round"],
            "share_of",
            diagnostics,
        );
        return Computation::Value { getter: Getter::Broken, when: None, total: None };
    }
    if let Some(within) = item.get("within") {
        diagnostics.error(
            &within.token,
            "`within` names the group of a `share_of`; for a running total write `running: break`",
        );
    }
    let getter = Getter::of(item, "value", diagnostics);
    let when = item.get("when").and_then(|when| when.closure("|row|", diagnostics));
    if let Some(running) = item.get("running") {
        forbid(item, &["total", "weight", "across"], "running", diagnostics);
        let level =
            if running.value.is_empty() { None } else { levels.find(&running.value, diagnostics) };
        let opening = item.get("opening").map(|_| Getter::of(item, "opening", diagnostics));
        return Computation::Running { getter, when, level: level.unwrap_or(0), opening };
    }
    let total = match item.get("total") {
        Some(total) if item.get("by").is_some() => split(total, item, diagnostics).map(Some),
        Some(total) => aggregate(total, item, diagnostics).map(Some),
        None if is_column => Ok(None),
        None => Err(error_as_type(
            &item.name,
            format!("`{0}` needs a kind of total, as in `{0} {{ total: Sum }}`", item.name),
        )),
    };
    if let Some(weight) = item.get("weight")
        && total
            .as_ref()
            .is_ok_and(|total| !matches!(total, Some(Aggregate { class: Class::Weighted(_), .. })))
    {
        diagnostics
            .error(&weight.token, "`weight` makes an average weighted; write `total: Avg` with it");
    }
    total.map_or_else(Computation::Broken, |total| Computation::Value { getter, when, total })
}

fn aggregate(
    total: &Setting,
    item: &Item,
    diagnostics: &mut Diagnostics,
) -> Result<Aggregate, TokenStream> {
    let value = stream(&total.value);
    if total.value.is_empty() {
        return Err(error_as_type(&total.token, "`total` needs a kind, as in `total: Sum`"));
    }
    if syn::parse2::<syn::Type>(value.clone()).is_err() {
        return Err(error_as_type(
            value,
            "expected a kind of total, such as `Sum` or `Max::<Date>`",
        ));
    }
    let has_arguments = total.value.iter().skip(1).take(3).any(|token| is_punct(Some(token), '<'));
    let name = ident(total.value.first()).filter(|_| total.value.len() == 1 || has_arguments);
    let Some(name) = name else {
        return Ok(Aggregate { ty: value, class: Class::Other, split: None });
    };
    let spelled = name.to_string();
    let meant = match folded(&spelled).as_str() {
        "average" | "mean" if spelled.starts_with(char::is_lowercase) => Some("Avg"),
        folded_name => AGGREGATES.into_iter().find(|known| folded(known) == folded_name),
    };
    let class = match meant {
        None => return Ok(Aggregate { ty: value, class: Class::Other, split: None }),
        Some(meant) if meant != spelled => {
            return Err(error_as_type(
                &name,
                format!("unknown total `{name}`; did you mean `{meant}`?"),
            ));
        }
        Some("Sum" | "Avg" | "Count") if has_arguments => {
            return Err(error_as_type(
                value,
                format!("`{name}` takes no type; write `total: {name}`"),
            ));
        }
        Some("Sum") => Class::Sum,
        Some("Avg") if item.get("weight").is_some() => {
            Class::Weighted(Getter::of(item, "weight", diagnostics))
        }
        Some("Avg") => Class::Average,
        Some("Count") => Class::Count,
        Some(_) if !has_arguments => {
            return Err(error_as_type(
                &name,
                format!("`{name}` needs the value's type, as in `{name}::<Decimal>`"),
            ));
        }
        Some("CountDistinct") => Class::CountDistinct,
        Some(_) => Class::Other,
    };
    let span = near(name.span());
    let library = library(span);
    let ty = match class {
        Class::Weighted(_) => quote!(#library::__private::WeightedAvg),
        _ => quote_spanned!(span=> #library::#value),
    };
    Ok(Aggregate { ty, class, split: None })
}

/// Reads `By::<Key, Total>`, whose second argument needs no import either.
fn split(
    total: &Setting,
    item: &Item,
    diagnostics: &mut Diagnostics,
) -> Result<Aggregate, TokenStream> {
    let parts = || {
        let mut path: syn::Path = syn::parse2(stream(&total.value)).ok()?;
        let syn::PathArguments::AngleBracketed(given) =
            std::mem::take(&mut path.segments.last_mut()?.arguments)
        else {
            return None;
        };
        let [key, each] =
            given.args.iter().map(ToTokens::to_token_stream).collect::<Vec<_>>().try_into().ok()?;
        Some((path.into_token_stream(), key, each))
    };
    let Some((path, key_type, each)) = parts() else {
        return Err(error_as_type(
            &total.token,
            "a total with `by` is a `By` of the key's type, as in `total: By::<i16, Sum>`",
        ));
    };
    let each = aggregate(
        &Setting { value: each.into_iter().collect(), ..total.clone() },
        item,
        diagnostics,
    )?;
    Ok(Aggregate {
        split: Some(Split { path, key_type, key: Getter::of(item, "by", diagnostics) }),
        ..each
    })
}

/// A formula that needs itself would never end.
fn refuse_cycles(figures: &mut [ColumnOrTotal]) {
    for start in 0..figures.len() {
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&number) = reached.get(next) {
            next += 1;
            let Computation::OfTotals(closure) = &figures[number].computation else { continue };
            let uses = Uses::of_parameter(closure, 0);
            let is_used = |figure: &ColumnOrTotal| {
                uses.members().is_some_and(|used| used.contains(&figure.name))
            };
            if is_used(&figures[start]) {
                let name = &figures[start].name;
                figures[start].computation = Computation::Broken(error_as_type(
                    name,
                    format!("the formula of `{name}` needs `{name}` itself"),
                ));
                break;
            }
            let new: Vec<_> = (0..figures.len())
                .filter(|other| is_used(&figures[*other]) && !reached.contains(other))
                .collect();
            reached.extend(new);
        }
    }
}

fn computation_from_others(
    item: &Item,
    figures: &[ColumnOrTotal],
    levels: &Levels,
    diagnostics: &mut Diagnostics,
) -> Option<Computation> {
    if item.get("formula").is_some() {
        return None;
    }
    if let Some(ratio) = item.get("ratio") {
        let parts = match ratio.required("profit / net", diagnostics)? {
            [above, slash, below] if is_punct(Some(slash), '/') => {
                ident(Some(above)).zip(ident(Some(below)))
            }
            _ => None,
        };
        let Some((above, below)) = parts else {
            diagnostics.error(
                stream(&ratio.value),
                "`ratio` divides two totals by their names, as in `ratio: profit / net`",
            );
            return None;
        };
        let [above, below] = [above, below].map(|name| {
            let found = find_total(&name, figures, diagnostics)?;
            if matches!(figures[found].computation, Computation::Ratio(..)) {
                diagnostics
                    .error(&name, format!("`{name}` is a ratio itself; divide two plain totals"));
            } else if matches!(figures[found].computation, Computation::OfTotals(_)) {
                diagnostics
                    .error(&name, format!("`{name}` is a formula; divide it in a `formula` too"));
            }
            matches!(
                figures[found].computation,
                Computation::Value { .. } | Computation::Running { .. }
            )
            .then_some(found)
        });
        return Some(Computation::Ratio(above?, below?));
    }
    let share = item.get("share_of")?;
    let within = item
        .get("within")
        .and_then(|within| levels.find(within.required("country", diagnostics)?, diagnostics));
    let Some(name) = only_ident(share.required("net", diagnostics)?) else {
        diagnostics.error(
            stream(&share.value),
            "`share_of` takes the name of a total, as in `share_of: net`",
        );
        return None;
    };
    let of = find_total(&name, figures, diagnostics)?;
    if !figures[of].is_sum() && !matches!(figures[of].computation, Computation::Broken(_)) {
        diagnostics.error(&name, format!("only a `Sum` has shares; make `{name}` one"));
    }
    figures[of].is_sum().then_some(Computation::Share { of, level: within.unwrap_or(0) })
}

/// The compiler checks a mask against a value's type. These columns are numbers by nature.
fn check_mask(figure: &ColumnOrTotal, diagnostics: &mut Diagnostics) {
    if let Some(mask) = figure.column.as_ref().and_then(|column| column.mask.as_ref()?.literal())
        && !matches!(mask.subject, Subject::Number | Subject::Elapsed)
        && matches!(
            figure.computation,
            Computation::Ratio(..) | Computation::Share { .. } | Computation::OfTotals(_)
        )
    {
        diagnostics.error(
            &mask.source,
            "this column is a number, so it needs a number mask such as \"0.0%\"",
        );
    }
}

fn places(round: &Setting, diagnostics: &mut Diagnostics) -> Option<TokenStream> {
    let value = stream(round.required("2", diagnostics)?);
    if matches!(round.value[..], [TokenTree::Literal(_)])
        && !value.to_string().parse().is_ok_and(|places: u32| places <= 28)
    {
        diagnostics.error(value, "`round` takes a number of decimals from 0 to 28");
        return None;
    }
    Some(value)
}

fn column(item: &Item, diagnostics: &mut Diagnostics) -> Column {
    let mut column = Column::default();
    for setting in &item.settings {
        let span = near(setting.token.span());
        let some = quote_spanned!(span=> ::core::option::Option::Some);
        let value = match setting.option {
            "title" => setting
                .required("\"Date\"", diagnostics)
                .map(stream)
                .map(|title| quote_spanned!(span=> ::std::string::ToString::to_string(&(#title)))),
            "width" => (setting.required("10", diagnostics))
                .and_then(|width| at_least_one("width", width, diagnostics))
                .map(|width| quote_spanned!(span=> #some(#width))),
            "align" => (setting.required("Right", diagnostics))
                .and_then(|align| {
                    variant("Align", &["Left", "Center", "Right"], align, diagnostics)
                })
                .map(|align| quote_spanned!(span=> #some(#align))),
            "clip" | "hide_repeats" => Some(setting.condition()),
            "bar" if setting.value.is_empty() => {
                Some(quote_spanned!(span=> #some(::core::option::Option::None)))
            }
            "bar" => {
                let (library, full) = (library(span), stream(&setting.value));
                Some(quote_spanned!(span=> #some(#library::__private::full_bar(&(#full))?)))
            }
            "show" => setting.required("self.has_discounts", diagnostics).map(stream),
            "under" => setting
                .required("\"Days overdue\"", diagnostics)
                .map(|caption| optional_text(&stream(caption), span)),
            _ => None,
        };
        column.settings.extend(value.map(|value| (Ident::new(setting.option, span), value)));
    }
    column.mask = item.get("mask").and_then(|mask| {
        MaskOption::parse(stream(mask.required("\"#,##0.00\"", diagnostics)?), diagnostics)
    });
    column.link = item.get("link").and_then(|link| link.closure("|row|", diagnostics));
    column.across = item.get("across").map(|across| {
        if !across.value.is_empty() {
            diagnostics.error(
                stream(&across.value),
                "a column's `across` takes no value; the key is the report's: `across = month`",
            );
        }
        across.token.clone()
    });
    column.below = item.get("below").and_then(|below| below.closure("|row|", diagnostics));
    column.style = item.get("style").and_then(|style| {
        match style.required("Style::new().bold()", diagnostics)? {
            value if Closure::parse(value).is_some() => {
                style.closure("|row|", diagnostics).map(ColumnStyle::OfRow)
            }
            value => Some(ColumnStyle::Fixed(stream(value))),
        }
    });
    column
}
