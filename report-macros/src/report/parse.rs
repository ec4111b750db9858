//! Reading the struct, and telling which key each argument has.

use super::model::{Event, GroupEvent, Parameter};
use crate::{
    diagnostics::{Diagnostics, nearest},
    names::{doc_comment, folded},
    syntax::{self, Argument, inside, is_punct, is_word, stream},
};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::{Fields, ItemStruct};

/// The keys that are not handlers.
const SETTINGS: [&str; 29] = [
    "main_file",
    "index",
    "breaks",
    "constrain",
    "columns",
    "totals",
    "title",
    "page_end",
    "page_width",
    "page_break",
    "filler",
    "count_pages",
    "carry_forward",
    "keep_total",
    "summary",
    "theme",
    "paper",
    "locale",
    "watermark",
    "letterhead",
    "page_columns",
    "labels",
    "across",
    "pdf_a",
    "pdf_ua",
    "author",
    "subject",
    "keywords",
    "date",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Setting(&'static str),
    Handler(Event),
    /// With the level's number, if the key has one.
    GroupHandler(GroupEvent, Option<usize>),
}

pub struct Declaration {
    pub item: ItemStruct,
    pub parameters: Vec<Parameter>,
    pub arguments: Vec<(Meaning, Argument)>,
}

impl Declaration {
    pub fn setting(&self, name: &'static str) -> Option<&Argument> {
        self.arguments
            .iter()
            .find(|(meaning, _)| *meaning == Meaning::Setting(name))
            .map(|(_, argument)| argument)
    }
}

pub fn declaration(input: TokenStream, diagnostics: &mut Diagnostics) -> Option<Declaration> {
    let tokens = syntax::tokens(input);
    let (mut item, rest) = structure(&tokens, diagnostics)?;
    let parameters = take_parameters(&mut item, diagnostics);
    let mut declaration = Declaration { item, parameters, arguments: Vec::new() };
    for piece in syntax::split(rest) {
        for argument in syntax::arguments(piece, diagnostics) {
            let name = argument.key.to_string();
            let known = meaning(&name);
            let Some(meaning) = known.or_else(|| misspelt(&argument, diagnostics)) else {
                continue;
            };
            let may_repeat =
                matches!(meaning, Meaning::Setting("constrain") | Meaning::GroupHandler(..));
            if !may_repeat && declaration.arguments.iter().any(|(earlier, _)| *earlier == meaning) {
                if known.is_some() {
                    diagnostics.error(
                        &argument.key,
                        format!("`{name}` is given twice; merge the two, or remove one"),
                    );
                }
                continue;
            }
            if let Some(qualifier) = argument
                .qualifier
                .as_ref()
                .filter(|_| !matches!(meaning, Meaning::GroupHandler(_, None)))
            {
                diagnostics.error(
                    qualifier,
                    format!("`{name}` takes no break here; remove the parentheses"),
                );
            }
            declaration.arguments.push((meaning, argument));
        }
    }
    Some(declaration)
}

fn structure<'a>(
    tokens: &'a [TokenTree],
    diagnostics: &mut Diagnostics,
) -> Option<(ItemStruct, &'a [TokenTree])> {
    if let Some(TokenTree::Group(fragment)) = tokens.first()
        && let Ok(item) = syn::parse2(fragment.stream())
    {
        return Some((item, &tokens[1..]));
    }
    let Some(keyword) = tokens.iter().position(|token| is_word(Some(token), "struct")) else {
        diagnostics.error(
            tokens.first(),
            "a report starts with its struct: `report!(struct Name {}, main_file = Row, ...)`",
        );
        return None;
    };
    let after_name = tokens.get(keyword + 2);
    if tokens.len() > keyword + 1
        && (after_name.is_none() || is_punct(after_name, ',') || is_punct(after_name, ';'))
    {
        let (head, name) = (stream(&tokens[..keyword + 2]), &tokens[keyword + 1]);
        diagnostics.error(
            name,
            format!("write `struct {name} {{}},` with braces, so that rustfmt can read the report"),
        );
        return Some((
            syn::parse2(quote::quote!(#head;)).ok()?,
            tokens.get(keyword + 3..).unwrap_or_default(),
        ));
    }
    let is_fields = |token: &TokenTree| inside(Some(token), Delimiter::Brace).is_some();
    let end = tokens
        .iter()
        .skip(keyword)
        .position(is_fields)
        .map_or(tokens.len(), |braces| keyword + braces + 1);
    let mut item: ItemStruct = diagnostics.check(syn::parse2(stream(&tokens[..end])))?;
    if let Some(next) = tokens.get(end).filter(|next| !is_punct(Some(next), ',')) {
        diagnostics.error(next, "expected a comma after the struct");
    }
    if item.fields.is_empty() {
        (item.fields, item.semi_token) = (Fields::Unit, Some(Default::default()));
    }
    Some((item, &tokens[end + usize::from(is_punct(tokens.get(end), ';'))..]))
}

fn take_parameters(item: &mut ItemStruct, diagnostics: &mut Diagnostics) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    for field in &mut item.fields {
        let marks: Vec<_> = field
            .attrs
            .extract_if(.., |attribute| attribute.path().is_ident("parameter"))
            .collect();
        let (Some(mark), Some(name)) = (marks.first(), &field.ident) else { continue };
        if mark.meta.require_path_only().is_err() {
            diagnostics.error(
                mark,
                "`#[parameter]` takes no options; its help is the field's doc comment",
            );
        }
        parameters.push(Parameter {
            name: name.clone(),
            ty: field.ty.clone(),
            help: doc_comment(&field.attrs),
        });
    }
    parameters
}

/// DataFlex's names lack our `on`, or have a `Report` before them.
fn meaning(key: &str) -> Option<Meaning> {
    let key = folded(key);
    let setting = |name: &str| SETTINGS.into_iter().find(|setting| folded(setting) == name);
    let bare = key.strip_prefix("on").unwrap_or(&key);
    let aliased = key.strip_prefix("report").or((bare == "constrain").then_some(bare));
    if let Some(setting) = setting(&key).or_else(|| setting(aliased?)) {
        return Some(Meaning::Setting(setting));
    }
    if let Some(event) = Event::ALL.into_iter().find(|event| folded(&event.method()[3..]) == bare) {
        return Some(Meaning::Handler(event));
    }
    // The number may also come before `init`.
    let words = bare.replace(|c: char| c.is_ascii_digit(), "");
    let digits = bare.trim_matches(|c: char| !c.is_ascii_digit());
    let event = GroupEvent::ALL.into_iter().find(|event| folded(&event.method()[3..]) == words)?;
    let level = (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
    Some(Meaning::GroupHandler(event, level))
}

/// Reports an unknown key, and takes it for the one that was meant.
fn misspelt(argument: &Argument, diagnostics: &mut Diagnostics) -> Option<Meaning> {
    let name = argument.key.to_string();
    let digits: String = name.chars().filter(char::is_ascii_digit).collect();
    let level = match (digits.as_str(), &argument.qualifier) {
        (_, Some(_)) => String::new(),
        ("", None) => "_1".into(),
        (digits, None) => format!("_{digits}"),
    };
    let known: Vec<String> =
        (SETTINGS.into_iter().chain(Event::ALL.map(Event::method)).map(String::from))
            .chain(GroupEvent::ALL.map(|event| format!("{}{level}", event.method())))
            .collect();
    let synonym = match folded(&name).as_str() {
        "filter" | "where" => Some("constrain"),
        "sort" | "sortby" | "order" | "orderby" => Some("index"),
        "pivot" | "crosstab" => Some("across"),
        "groups" | "groupby" => Some("breaks"),
        "row" | "source" | "record" => Some("main_file"),
        "onrow" | "ondetail" | "detail" => Some("on_body"),
        _ => None,
    };
    let Some(near) = synonym
        .or_else(|| nearest(&name, &known))
        .or_else(|| nearest(&format!("on_{name}"), &known))
    else {
        let settings = crate::diagnostics::listed(&SETTINGS);
        diagnostics.error(
            &argument.key,
            format!(
                "unknown key `{name}`; expected a handler such as `on_body`, or one of {settings}"
            ),
        );
        return None;
    };
    diagnostics.error(&argument.key, format!("unknown key `{name}`; did you mean `{near}`?"));
    // A guessed handler might have the wrong arguments, and nothing follows from its lack.
    meaning(near).filter(|meaning| matches!(meaning, Meaning::Setting(_)))
}
