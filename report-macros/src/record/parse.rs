//! Reading a struct and its `#[record(...)]` options.

use crate::{diagnostics::Diagnostics, names};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Expr, Fields, Generics, Ident, LitStr, Token, Type, Visibility};

pub struct Record {
    pub name: Ident,
    pub generics: Generics,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub visibility: Visibility,
    pub name: Ident,
    pub ty: Type,
    pub column: String,
    pub label: String,
    pub help: String,
    pub default: Option<TokenStream>,
    pub skip: bool,
}

pub fn record(item: DeriveInput, diagnostics: &mut Diagnostics) -> Record {
    let mut record = Record { name: item.ident, generics: item.generics, fields: Vec::new() };
    match item.data {
        Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) => {
            record.fields.extend(fields.named.into_iter().filter_map(|f| field(f, diagnostics)));
        }
        _ => diagnostics.error(&record.name, "a record is a struct with named fields"),
    }
    record
}

fn field(field: syn::Field, diagnostics: &mut Diagnostics) -> Option<Field> {
    let name = field.ident?;
    let mut parsed = Field {
        visibility: field.vis,
        column: names::plain(&name),
        label: report_grammar::title_of(&names::plain(&name)),
        help: names::doc_comment(&field.attrs),
        name,
        ty: field.ty,
        default: None,
        skip: false,
    };
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("record")) {
        let read = attribute.parse_nested_meta(|meta| {
            let option = meta.path.require_ident()?;
            match option.to_string().as_str() {
                "rename" => parsed.column = meta.value()?.parse::<LitStr>()?.value(),
                "label" => parsed.label = meta.value()?.parse::<LitStr>()?.value(),
                "skip" => parsed.skip = true,
                "default" if meta.input.peek(Token![=]) => {
                    parsed.default = Some(meta.value()?.parse::<Expr>()?.into_token_stream());
                }
                "default" => parsed.default = Some(quote!(::core::default::Default::default())),
                _ => {
                    diagnostics.unknown(option, "option", &["rename", "label", "default", "skip"]);
                    if meta.input.peek(Token![=]) {
                        meta.value()?.parse::<Expr>()?;
                    }
                }
            }
            Ok(())
        });
        diagnostics.check(read);
    }
    Some(parsed)
}
