//! Reading a struct and its `#[record(...)]` options.

use super::options::{self, Argument, Setting, ungrouped};
use crate::{diagnostics::Diagnostics, names};
use syn::{
    Data, DeriveInput, Expr, Fields, Generics, Ident, LitStr, Token, Type, Visibility,
    parse::Parser, punctuated::Punctuated,
};

const FIELD_OPTIONS: &[&str] = &["rename", "label", "default", "skip", "relate", "relate_with"];

pub struct Record {
    pub name: Ident,
    pub table: String,
    pub generics: Generics,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub visibility: Visibility,
    pub name: Ident,
    pub ty: Type,
    pub role: Role,
    pub rename: Option<LitStr>,
    pub label: String,
    pub help: String,
    pub default: Option<Initial>,
}

/// Where a field's value comes from.
pub enum Role {
    Column,
    Skipped,
    Parent(Vec<KeyPart>),
    Hook(Box<Expr>),
    /// A mistake was reported, so nothing more is asked of the field.
    Unknown,
}

pub struct KeyPart {
    pub child: Ident,
    pub parent: Ident,
}

pub enum Initial {
    OfType,
    Given(Box<Expr>),
}

impl Field {
    pub fn column(&self) -> String {
        self.rename.as_ref().map_or_else(|| names::plain(&self.name), LitStr::value)
    }

    pub fn is_column(&self) -> bool {
        matches!(self.role, Role::Column)
    }
}

pub fn record(item: DeriveInput, diagnostics: &mut Diagnostics) -> Record {
    let misplaced = |name: &str| FIELD_OPTIONS.contains(&name).then_some("belongs on a field");
    let (settings, _) = options::read(&item.attrs, &["table"], misplaced, diagnostics);
    let table = settings.first().and_then(|setting| setting.text(diagnostics));
    let table = table.map_or_else(|| names::plain(&item.ident), |table| table.value());
    let mut record = Record { name: item.ident, table, generics: item.generics, fields: vec![] };
    match item.data {
        Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) => {
            record.fields.extend(fields.named.into_iter().filter_map(|f| field(f, diagnostics)));
        }
        Data::Enum(_) => diagnostics.error(
            &record.name,
            "a record is a struct; for an enum that is a field's type, use `#[derive(FieldType)]`",
        ),
        _ => diagnostics.error(
            &record.name,
            format!(
                "a record's fields need names, which are matched to the columns: \
                 write `struct {} {{ name: Type }}`",
                record.name
            ),
        ),
    }
    record
}

fn field(field: syn::Field, diagnostics: &mut Diagnostics) -> Option<Field> {
    let name = field.ident?;
    let misplaced = |name: &str| (name == "table").then_some("belongs on the struct");
    let (settings, mut is_sound) =
        options::read(&field.attrs, FIELD_OPTIONS, misplaced, diagnostics);
    let mut parsed = Field {
        visibility: field.vis,
        label: report_grammar::title_of(&names::plain(&name)),
        help: names::doc_comment(&field.attrs),
        name,
        ty: field.ty,
        role: Role::Column,
        rename: None,
        default: None,
    };
    for (at, setting) in settings.iter().enumerate() {
        let clash = settings[..at].iter().find(|earlier| clashes(&earlier.name, &setting.name));
        if let Some(Setting { name: earlier, .. }) = clash {
            let message = format!("`{}` does not go with `{earlier}`; remove one", setting.name);
            diagnostics.error(&setting.name, message);
            is_sound = false;
            break;
        }
        is_sound &= apply(setting, &mut parsed, diagnostics).is_some();
    }
    if !is_sound {
        parsed.role = Role::Unknown;
    }
    Some(parsed)
}

fn clashes(one: &Ident, other: &Ident) -> bool {
    let excludes = |role: &Ident, other: &Ident| {
        role == "relate" || ((role == "skip" || role == "relate_with") && other != "default")
    };
    excludes(one, other) || excludes(other, one)
}

/// `None` if a mistake was reported.
fn apply(setting: &Setting, field: &mut Field, diagnostics: &mut Diagnostics) -> Option<()> {
    let mut expected = |usage: &str| {
        diagnostics.error(&setting.name, format!("expected {usage}"));
        None
    };
    match (names::plain(&setting.name).as_str(), &setting.argument) {
        ("skip", Argument::None) => field.role = Role::Skipped,
        ("skip", _) => return expected("`skip` alone; give a value with `skip, default = value`"),
        ("default", Argument::None) => field.default = Some(Initial::OfType),
        ("default", Argument::Value(value)) => field.default = Some(Initial::Given(value.clone())),
        ("default", _) => return expected("`default` or `default = value`"),
        ("relate_with", Argument::Value(hook)) => field.role = Role::Hook(hook.clone()),
        ("relate_with", _) => return expected("a function, as in `relate_with = find_rate`"),
        ("relate", argument) => match key(argument) {
            Some(parts) => field.role = Role::Parent(parts),
            None => {
                return expected(
                    "the key's field, as in `relate = customer_id`, \
                     or `relate(customer_id = id)` where the parent's field has another name",
                );
            }
        },
        ("rename", _) => field.rename = Some(setting.text(diagnostics)?),
        _ => field.label = setting.text(diagnostics)?.value(),
    }
    Some(())
}

fn key(argument: &Argument) -> Option<Vec<KeyPart>> {
    let parts: Vec<Expr> = match argument {
        Argument::Value(value) => match ungrouped(value) {
            Expr::Tuple(tuple) => tuple.elems.iter().cloned().collect(),
            Expr::Array(array) => array.elems.iter().cloned().collect(),
            single => vec![single.clone()],
        },
        Argument::List(tokens) => {
            let list = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone());
            list.ok()?.into_iter().collect()
        }
        Argument::None | Argument::Malformed => return None,
    };
    let name = |value: &Expr| match ungrouped(value) {
        Expr::Path(path) => path.path.get_ident().cloned(),
        _ => None,
    };
    let part = |part: &Expr| match part {
        Expr::Assign(pair) => {
            Some(KeyPart { child: name(&pair.left)?, parent: name(&pair.right)? })
        }
        both => Some(KeyPart { child: name(both)?, parent: name(both)? }),
    };
    parts.iter().map(part).collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty())
}
