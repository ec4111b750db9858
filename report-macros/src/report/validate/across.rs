//! A cross-tab's key, and the columns that repeat for it.

use super::{breaks, optional_text};
use crate::{
    diagnostics::Diagnostics,
    index::{self, Key},
    report::{
        model::{Across, ColumnOrTotal, Computation},
        parse::Declaration,
    },
    syntax::{self, near, stream},
};

const OPTIONS: [&str; 5] = ["mask", "title", "keys", "order_by", "top"];

pub(super) fn read(
    declaration: &Declaration,
    figures: &[ColumnOrTotal],
    diagnostics: &mut Diagnostics,
) -> Option<Across> {
    let marked = figures
        .iter()
        .enumerate()
        .filter_map(|(number, figure)| Some((number, figure.column.as_ref()?.across.as_ref()?)));
    let marked: Vec<_> = marked.collect();
    let Some(argument) = declaration.setting("across") else {
        diagnostics.error(
            marked.first()?.1,
            "this column repeats for each key, but the report has none; add `across = field`",
        );
        return None;
    };
    argument.value.first()?;
    let item =
        syntax::item(&argument.value, &[&index::OPTIONS[..], &OPTIONS].concat(), diagnostics)?;
    let Some(&(first, _)) = marked.first() else {
        diagnostics.error(&argument.key, "no column repeats for these keys; add `across` to one, as in `net { total: Sum, across }`");
        return None;
    };
    for (&(number, token), expected) in marked.iter().zip(first..) {
        if number != expected {
            diagnostics.error(
                token,
                "the columns that go `across` must be neighbours; move this one beside the others",
            );
            return None;
        } else if !figures[number].is_total()
            && !matches!(figures[number].computation, Computation::Share { .. })
        {
            diagnostics
                .error(token, "a column that goes `across` needs a total; add `total: Sum` to it");
            return None;
        }
    }
    let title = item.get("title").and_then(|title| {
        Some(optional_text(
            &stream(title.required("\"Month\"", diagnostics)?),
            near(title.token.span()),
        ))
    });
    Some(Across {
        key: Key::new(&item, diagnostics),
        columns: first..first + marked.len(),
        mask: breaks::mask(&item, diagnostics),
        title,
        keys: item.get("keys").and_then(|keys| keys.required("1..=12", diagnostics)).map(stream),
        order: breaks::order(&item, figures, diagnostics),
    })
}
