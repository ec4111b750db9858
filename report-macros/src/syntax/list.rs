//! Lists such as `[country, order.date, amount { down, key: |row| ... }]`.

use super::{Tokens, ident, inside, is_alone, is_punct, split, stream, unwrapped};
use crate::{
    diagnostics::{Diagnostics, nearest},
    names::folded,
};
use proc_macro2::{Delimiter, Ident, TokenTree};

pub struct Item {
    /// The path's last field.
    pub name: Ident,
    pub path: Vec<Ident>,
    pub settings: Vec<Setting>,
}

/// One option of an item. A flag has no value.
#[derive(Clone)]
pub struct Setting {
    /// As the list of known options spells it.
    pub option: &'static str,
    pub token: Ident,
    pub value: Tokens,
}

/// The names in `a.b.c`.
pub(super) fn dotted(tokens: &[TokenTree]) -> Option<Vec<Ident>> {
    let dots_alternate = tokens.iter().skip(1).step_by(2).all(|token| is_punct(Some(token), '.'));
    if tokens.len().is_multiple_of(2) || !dots_alternate {
        return None;
    }
    tokens.iter().step_by(2).map(|token| ident(Some(token))).collect()
}

/// `None` where the list is so wrong that names cannot be checked against it.
pub fn items(
    owner: &Ident,
    value: &[TokenTree],
    options: &[&'static str],
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Item>> {
    value.first()?;
    let Some(list) = inside(value.first(), Delimiter::Bracket).filter(|_| value.len() == 1) else {
        diagnostics.error(
            stream(value),
            format!("`{owner}` takes a list in brackets: `{owner} = [a, b]`"),
        );
        return None;
    };
    let items: Vec<_> =
        split(&list).into_iter().map(|piece| item(piece, options, diagnostics)).collect();
    items.into_iter().collect()
}

impl Item {
    pub fn get(&self, option: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.option == option)
    }
}

pub fn item(
    tokens: &[TokenTree],
    options: &[&'static str],
    diagnostics: &mut Diagnostics,
) -> Option<Item> {
    let tokens = unwrapped(tokens.to_vec());
    let braces = inside(tokens.last(), Delimiter::Brace);
    let head = &tokens[..tokens.len() - usize::from(braces.is_some())];
    let closure = if options.contains(&"key") { "key" } else { "value" };
    let Some((name, path)) = dotted(head).and_then(|path| Some((path.last()?.clone(), path)))
    else {
        let message = format!(
            "expected a field's name; for anything else write `name {{ {closure}: |row| ... }}`"
        );
        diagnostics.error(stream(&tokens), message);
        return None;
    };
    if path.len() > 1 && braces.is_some() {
        let fields = path.iter().map(Ident::to_string).collect::<Vec<_>>().join(".");
        let message = format!(
            "options after a path are not Rust, so rustfmt would pass over the report; \
             write `{name} {{ {closure}: |row| &row.{fields}, ... }}`"
        );
        diagnostics.error(stream(head), message);
    }
    let mut item = Item { name, path, settings: Vec::new() };
    for piece in split(&braces.unwrap_or_default()) {
        let Some(setting) = setting(piece, options, diagnostics) else { continue };
        if item.get(setting.option).is_none() {
            item.settings.push(setting);
        } else if folded(&setting.token.to_string()) == folded(setting.option) {
            diagnostics
                .error(&setting.token, format!("`{}` is given twice; remove one", setting.option));
        }
    }
    Some(item)
}

/// A misspelt option is taken for the one that was meant, so that nothing follows from its lack.
fn setting(
    tokens: &[TokenTree],
    options: &[&'static str],
    diagnostics: &mut Diagnostics,
) -> Option<Setting> {
    let Some(token) = ident(tokens.first()) else {
        diagnostics
            .error(stream(tokens), "expected an option, as in `{ down }` or `{ width: 10 }`");
        return None;
    };
    let name = token.to_string();
    let exact = options.iter().copied().find(|option| folded(option) == folded(&name));
    if exact.is_none() {
        let synonym =
            SYNONYMS.iter().find(|(word, option)| *word == name && options.contains(option));
        match synonym {
            Some((_, option)) => diagnostics
                .error(&token, format!("unknown option `{name}`; did you mean `{option}`?")),
            None => diagnostics.unknown(&token, "option", options),
        }
    }
    let near = nearest(&name, options);
    let option = exact.or_else(|| options.iter().copied().find(|option| Some(*option) == near))?;
    if tokens.len() > 1 && !is_punct(tokens.get(1), ':') {
        diagnostics.error(&tokens[1], format!("expected `:`, as in `{option}: ...`"));
        is_alone(tokens, 1, '=').then_some(())?;
    }
    if tokens.len() == 2 {
        diagnostics.error(&token, format!("`{option}` needs a value after its `:`"));
        return None;
    }
    Some(Setting { option, token, value: unwrapped(tokens.get(2..).unwrap_or_default().to_vec()) })
}

const SYNONYMS: [(&str, &str); 6] = [
    ("desc", "down"),
    ("descending", "down"),
    ("format", "mask"),
    ("label", "title"),
    ("header", "title"),
    ("sum", "total"),
];

impl Setting {
    /// The value of an option that needs one.
    pub fn required(&self, example: &str, diagnostics: &mut Diagnostics) -> Option<&[TokenTree]> {
        if self.value.is_empty() {
            diagnostics.error(
                &self.token,
                format!("`{0}` needs a value, as in `{0}: {example}`", self.option),
            );
            return None;
        }
        Some(&self.value)
    }

    /// A flag's value, which is `true` unless it has an expression.
    pub fn condition(&self) -> proc_macro2::TokenStream {
        if self.value.is_empty() { quote::quote!(true) } else { stream(&self.value) }
    }

    pub fn closure(
        &self,
        signature: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<super::Closure> {
        let value = self.required(&format!("{signature} ..."), diagnostics)?;
        super::Closure::expect(value, &self.token, signature, diagnostics)
    }
}
