//! The mistakes that show only in the whole struct.

use super::parse::{Field, Record, Role};
use crate::{diagnostics::Diagnostics, names};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type};

/// Reports each mistake, and makes the role of a field that has one unknown.
pub fn record(record: &mut Record, diagnostics: &mut Diagnostics) {
    if let Some(borrowed) = record.generics.lifetimes().next() {
        let message = "a record owns its values, so it takes no lifetime; use `String` for `&str`";
        diagnostics.error(&borrowed.lifetime, message);
        let is_lifetime =
            |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == '\'');
        for field in &mut record.fields {
            if holds(field.ty.to_token_stream(), &is_lifetime) {
                field.role = Role::Unknown;
            }
        }
    }
    shared_columns(&record.fields, diagnostics);
    for at in 0..record.fields.len() {
        if !is_sound_relation(record, &record.fields[at], diagnostics) {
            record.fields[at].role = Role::Unknown;
        }
    }
}

/// Whether any token, at any depth, passes `test`.
pub fn holds(tokens: TokenStream, test: &impl Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => holds(group.stream(), test),
        token => test(&token),
    })
}

/// The `T` of `wrapper<T>`.
pub fn inside<'t>(ty: &'t Type, wrappers: &[&str]) -> Option<&'t Type> {
    let last = match ty {
        Type::Group(group) => return inside(&group.elem, wrappers),
        Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first()? {
        GenericArgument::Type(inner) if wrappers.iter().any(|name| last.ident == name) => {
            Some(inner)
        }
        _ => None,
    }
}

fn shared_columns(fields: &[Field], diagnostics: &mut Diagnostics) {
    let columns: Vec<&Field> = fields.iter().filter(|field| field.is_column()).collect();
    for (at, field) in columns.iter().enumerate() {
        let column = field.column();
        // The compiler reports two fields of one name itself.
        let shares = |earlier: &&&Field| earlier.column() == column && earlier.name != field.name;
        if let Some(earlier) = columns[..at].iter().find(shares) {
            let token = field
                .rename
                .as_ref()
                .map_or(field.name.to_token_stream(), ToTokens::to_token_stream);
            let message = format!(
                "the column `{column}` is already read by `{}`; rename one of them",
                earlier.name
            );
            diagnostics.error(token, message);
        }
    }
}

fn is_sound_relation(record: &Record, field: &Field, diagnostics: &mut Diagnostics) -> bool {
    let Role::Parent(key) = &field.role else { return true };
    let mut parent = &field.ty;
    while let Some(inner) = inside(parent, &["Option", "Box", "Arc", "Rc"]) {
        parent = inner;
    }
    let is_own = |name: &syn::Ident| *name == record.name || name == "Self";
    if matches!(parent, Type::Path(path) if path.path.get_ident().is_some_and(is_own)) {
        let message = "a record cannot be its own parent, since the chain would have no end; \
                       declare a second record on the same table, without this relation";
        diagnostics.error(parent, message);
        return false;
    }
    let mut is_sound = true;
    for part in key {
        let name = names::plain(&part.child);
        match record.fields.iter().find(|field| names::plain(&field.name) == name) {
            Some(Field { role: Role::Column, default: None, .. }) => continue,
            Some(Field { role: Role::Unknown, .. }) => {}
            Some(Field { role: Role::Column, .. }) => diagnostics.error(
                &part.child,
                format!("the key `{name}` cannot have a default; make it an `Option` instead"),
            ),
            Some(_) => diagnostics.error(
                &part.child,
                format!("`{name}` is not read from the table, so it cannot be a key; name a column's field"),
            ),
            None => {
                let columns = record.fields.iter().filter(|field| field.is_column());
                let known: Vec<_> = columns.map(|field| names::plain(&field.name)).collect();
                diagnostics.unknown(&part.child, "key field", &known);
            }
        }
        is_sound = false;
    }
    is_sound
}
