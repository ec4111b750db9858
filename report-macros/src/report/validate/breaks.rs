//! The index and the breaks, which share their keys.

use super::{
    Levels, at_least_one,
    figures::{find_total, forbid},
    optional_text,
};
use crate::{
    diagnostics::Diagnostics,
    index::{self, Key},
    report::{
        model::{Break, ColumnOrTotal, Computation, GroupOrder},
        parse::Declaration,
    },
    syntax::{self, Item, near, stream},
    value::MaskOption,
};
use proc_macro2::Ident;

const FLAGS: [&str; 8] = [
    "new_page",
    "keep_together",
    "keep_total",
    "restart_pages",
    "repeat_header",
    "continued",
    "carry_forward",
    "burst",
];
const GROUP_OPTIONS: [&str; 6] = ["mask", "title", "order_by", "top", "having", "path"];

/// `None` stands for a list that is too wrong to read.
pub(super) struct Lists {
    breaks: Option<Vec<Item>>,
    /// Also `None` where it is left out.
    index: Option<Vec<Item>>,
}

impl Lists {
    pub fn read(declaration: &Declaration, diagnostics: &mut Diagnostics) -> Self {
        let options = [&index::OPTIONS[..], &FLAGS, &GROUP_OPTIONS].concat();
        let mut list = |name| {
            declaration
                .setting(name)
                .map(|list| syntax::items(&list.key, &list.value, &options, diagnostics))
        };
        let (mut index, mut breaks) =
            (list("index").flatten(), list("breaks").unwrap_or(Some(Vec::new())));
        if let Some(index) = &mut index {
            index::drop_repeats(index, "key", |a, b| a.path == b.path, diagnostics);
        }
        if let Some(breaks) = &mut breaks {
            index::drop_repeats(breaks, "break", |a, b| a.name == b.name, diagnostics);
        }
        Self { breaks, index }
    }

    pub fn levels(&self) -> Levels {
        Levels(
            self.breaks
                .as_ref()
                .map(|breaks| breaks.iter().map(|item| item.name.clone()).collect()),
        )
    }

    /// The breaks, the keys after them, and whether rows are sorted at all.
    pub fn resolve(
        self,
        declaration: &Declaration,
        figures: &[ColumnOrTotal],
        diagnostics: &mut Diagnostics,
    ) -> (Vec<Break>, Vec<Key>, bool) {
        let is_sorted = self.index.as_ref().is_none_or(|index| !index.is_empty());
        let knows_breaks = self.breaks.is_some();
        let mut breaks = self.breaks.unwrap_or_default();
        let mut index = self.index.unwrap_or_default();
        if !index.is_empty() {
            check_leading(&breaks, &index, diagnostics);
        }
        for item in &mut breaks {
            if let Some(twin) = index.iter().position(|segment| is_same_key(segment, item)) {
                merge(item, index.remove(twin), diagnostics);
            }
        }
        for segment in index.iter().filter(|_| knows_breaks) {
            for setting in
                segment.settings.iter().filter(|setting| !index::OPTIONS.contains(&setting.option))
            {
                let message = format!(
                    "`{}` is for a break, and `{}` is none; add it to `breaks`",
                    setting.option, segment.name
                );
                diagnostics.error(&setting.token, message);
            }
        }
        check_single(&breaks, declaration, figures, diagnostics);
        let inner_keys = index.iter().map(|segment| Key::new(segment, diagnostics)).collect();
        (
            breaks.iter().map(|item| level(item, figures, diagnostics)).collect(),
            inner_keys,
            is_sorted,
        )
    }
}

/// A bare name stands for a path that ends in it.
fn is_same_key(a: &Item, b: &Item) -> bool {
    a.path == b.path || (a.name == b.name && (a.path.len() == 1 || b.path.len() == 1))
}

fn check_leading(breaks: &[Item], index: &[Item], diagnostics: &mut Diagnostics) {
    let strays = |(level, item): &(usize, &Item)| {
        index.get(*level).is_none_or(|segment| !is_same_key(segment, item))
    };
    let Some((level, stray)) = breaks.iter().enumerate().find(strays) else { return };
    let path = |item: &Item| item.path.iter().map(Ident::to_string).collect::<Vec<_>>().join(".");
    let found = index.get(level).map_or("the index ends before it".into(), |segment| {
        format!("the index has `{}` there", path(segment))
    });
    let others =
        index.iter().filter(|segment| !breaks.iter().any(|item| is_same_key(segment, item)));
    let mended = breaks.iter().chain(others).map(path).collect::<Vec<_>>().join(", ");
    let message = format!(
        "break {} is `{}`, but {found}, so each group could be printed many times; \
         the breaks must lead the index: `index = [{mended}]`",
        level + 1,
        stray.name,
    );
    diagnostics.error(&stray.name, message);
}

fn merge(item: &mut Item, twin: Item, diagnostics: &mut Diagnostics) {
    if twin.path.len() > item.path.len() {
        item.path = twin.path;
    }
    for setting in twin.settings {
        match item.get(setting.option) {
            None => item.settings.push(setting),
            Some(own) if stream(&own.value).to_string() == stream(&setting.value).to_string() => {}
            Some(own) => {
                let message = format!(
                    "`{}` has another `{}` in the index; sorting and breaking share one, \
                     so give it once",
                    item.name, own.option
                );
                diagnostics.error(&own.token, message);
            }
        }
    }
}

/// The options that only one scope may have.
fn check_single(
    breaks: &[Item],
    declaration: &Declaration,
    figures: &[ColumnOrTotal],
    diagnostics: &mut Diagnostics,
) {
    let given = |option| {
        breaks.iter().filter_map(move |item| item.get(option)).map(|setting| &setting.token)
    };
    if let Some(second) = given("burst").nth(1) {
        diagnostics.error(second, "only one break can have `burst`; remove one");
    }
    if let Some(second) = given("path").nth(1) {
        diagnostics.error(second, "only one break can have a `path`; join the two paths into one");
    }
    for (item, level) in breaks.iter().zip(1..) {
        let opens_within = |figure: &ColumnOrTotal| matches!(figure.computation, Computation::Running { level: own, opening: Some(_), .. } if own == level);
        if let Some(top) = item.get("top").filter(|_| figures.iter().any(opens_within)) {
            diagnostics.error(
                &top.token,
                "\"Others\" would have several opening balances; remove `top` or the `opening`",
            );
        }
    }
    if let (Some(labels), Some(_)) =
        (declaration.setting("labels"), declaration.setting("page_columns"))
    {
        diagnostics.error(&labels.key, "a sheet of labels has no `page_columns`; remove one");
    }
    let mut carried = given("carry_forward")
        .chain(declaration.setting("carry_forward").map(|setting| &setting.key));
    match (carried.next(), carried.next()) {
        (_, Some(second)) => diagnostics.error(
            second,
            "totals are carried for the report or for one break; remove one `carry_forward`",
        ),
        (Some(only), None) if !figures.iter().any(ColumnOrTotal::is_total) => {
            diagnostics.error(only, "there is nothing to carry forward; give a column a `total`");
        }
        _ => {}
    }
}

fn level(item: &Item, figures: &[ColumnOrTotal], diagnostics: &mut Diagnostics) -> Break {
    let flags = item.settings.iter().filter(|setting| FLAGS.contains(&setting.option));
    let title = item.get("title").and_then(|title| {
        let span = near(title.token.span());
        Some((
            Ident::new("title", span),
            optional_text(&stream(title.required("\"Customer\"", diagnostics)?), span),
        ))
    });
    let flags =
        flags.map(|flag| (Ident::new(flag.option, near(flag.token.span())), flag.condition()));
    let flags = flags.chain(title).collect();
    if let (Some(continued), Some(repeat)) = (item.get("continued"), item.get("repeat_header"))
        && repeat.condition().to_string() == "false"
    {
        diagnostics.error(
            &continued.token,
            "only a repeated header can say \"continued\"; remove this or `repeat_header: false`",
        );
    }
    if item.get("path").is_some() {
        forbid(item, &["key", "order_by", "top", "having", "burst"], "path", diagnostics);
    }
    Break {
        key: Key::new(item, diagnostics),
        mask: mask(item, diagnostics),
        flags,
        order: order(item, figures, diagnostics),
        having: item.get("having").and_then(|having| having.closure("|at|", diagnostics)),
        handlers: Vec::new(),
    }
}

pub(super) fn mask(item: &Item, diagnostics: &mut Diagnostics) -> Option<MaskOption> {
    item.get("mask").and_then(|mask| {
        MaskOption::parse(stream(mask.required("\"mmmm yyyy\"", diagnostics)?), diagnostics)
    })
}

pub(super) fn order(
    item: &Item,
    figures: &[ColumnOrTotal],
    diagnostics: &mut Diagnostics,
) -> Option<GroupOrder> {
    let top = item
        .get("top")
        .and_then(|top| at_least_one("top", top.required("5", diagnostics)?, diagnostics));
    if let (Some(top), None) = (item.get("top"), item.get("order_by")) {
        diagnostics.error(
            &top.token,
            "`top` needs an order; add `order_by: total { down }` with the name of a total",
        );
    }
    item.get("order_by").and_then(|setting| {
        let by =
            syntax::item(setting.required("net { down }", diagnostics)?, &["down"], diagnostics)?;
        let total = find_total(&by.name, figures, diagnostics)?;
        let is_sound = !matches!(figures[total].computation, Computation::Broken(_));
        is_sound.then_some(GroupOrder {
            total,
            span: by.name.span(),
            down: by.get("down").is_some(),
            top,
        })
    })
}
