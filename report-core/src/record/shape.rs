//! A record's table, fields and parents, as data.

#![allow(missing_docs, reason = "only the expansions can reach what lacks them")]

use super::{
    FieldInfo, Record,
    binding::{folded, nearest},
};
use crate::{
    error::{Error, Result},
    value::Value,
};
use itertools::Itertools;
use std::{fmt, marker::PhantomData};

/// What is known of a record without its type.
#[derive(Debug)]
pub struct Shape {
    /// The struct's name.
    pub(crate) name: &'static str,
    pub(crate) table: &'static str,
    pub(crate) fields: &'static [FieldInfo],
    pub(crate) links: &'static [Link],
    has_hook: bool,
    /// `false` if the declaration had a mistake, which was reported already.
    is_sound: bool,
}

/// A relation from a record to a parent.
#[derive(Debug)]
pub struct Link {
    /// The field that holds the parent.
    pub(crate) name: &'static str,
    pub(crate) optional: bool,
    /// For each part of the key: the number of the child's field, and the name of the parent's.
    keys: &'static [(usize, &'static str)],
    /// A function, so that records that hold each other give one error, the compiler's own.
    pub(crate) parent: fn() -> &'static Shape,
}

pub const fn shape(
    [name, table]: [&'static str; 2],
    fields: &'static [FieldInfo],
    links: &'static [Link],
    has_hook: bool,
    is_sound: bool,
) -> Shape {
    Shape { name, table, fields, links, has_hook, is_sound }
}

pub const fn link(
    name: &'static str,
    optional: bool,
    keys: &'static [(usize, &'static str)],
    parent: fn() -> &'static Shape,
) -> Link {
    Link { name, optional, keys, parent }
}

/// Why `key` cannot refer to the field `name` of `parent`: 1 if there is no such field, 2 if it
/// holds another kind of value, 3 if it has a default. 0 if it can.
pub const fn key_fault(key: &FieldInfo, parent: &Shape, name: &str) -> u8 {
    let mut fields = parent.fields;
    while let [field, rest @ ..] = fields {
        if is_same(field.name.as_bytes(), name.as_bytes()) {
            let is_alike = field.kind as u8 == key.kind as u8;
            return if is_alike { 3 * field.has_default as u8 } else { 2 };
        }
        fields = rest;
    }
    parent.is_sound as u8
}

const fn is_same(mut left: &[u8], mut right: &[u8]) -> bool {
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        if *a != *b {
            return false;
        }
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty() && right.is_empty()
}

impl Link {
    /// The numbers of the key's fields in the child.
    pub(crate) fn child_key(&self) -> Vec<usize> {
        self.keys.iter().map(|(number, _)| *number).collect()
    }

    /// The numbers of the key's fields in the parent. The derive has checked that they exist.
    pub(crate) fn parent_key(&self) -> Vec<usize> {
        let fields = (self.parent)().fields;
        let number = |name| fields.iter().position(|field| field.name == name);
        self.keys.iter().filter_map(|(_, name)| number(*name)).collect()
    }
}

impl Shape {
    /// Whether it or an ancestor has a `relate_with` field.
    pub(crate) fn has_hooks(&self) -> bool {
        self.has_hook || self.links.iter().any(|link| (link.parent)().has_hooks())
    }

    /// Whether one table supplies all of it.
    pub(crate) fn stands_alone(&self) -> bool {
        self.links.is_empty() && !self.has_hook
    }

    /// Its own fields, and then those of each parent in turn, to any depth.
    pub(crate) fn all_fields(&self) -> Vec<Reached> {
        let mut all = self.fields.iter().map(Reached::own).collect_vec();
        for (number, link) in self.links.iter().enumerate() {
            let inherited = (link.parent)().all_fields();
            all.extend(inherited.into_iter().map(|field| field.through(number, link)));
        }
        all
    }

    /// The field with exactly this path of Rust names.
    pub(crate) fn at(&self, path: &[&str]) -> Option<Reached> {
        match path {
            [] => None,
            [name] => self.fields.iter().find(|field| field.name == *name).map(Reached::own),
            [name, rest @ ..] => {
                let (number, link) = self.links.iter().find_position(|link| link.name == *name)?;
                Some((link.parent)().at(rest)?.through(number, link))
            }
        }
    }

    /// The field that a person means by `name`, such as `order.customer.country`. A name alone
    /// may be that of an ancestor's field, if no other as near has it.
    pub(crate) fn find(&self, name: &str) -> Result<Reached> {
        let name = name.trim();
        if let Some(exact) = self.at(&name.split('.').collect_vec()) {
            return Ok(exact);
        }
        let all = self.all_fields();
        let wanted = name.split('.').map(folded).collect_vec();
        let is_named = |field: &Reached, last: &str| {
            let parents = field.path.iter().copied().take(field.relations.len());
            parents.chain([last]).map(folded).eq(wanted.iter().cloned())
        };
        let by_name = all.iter().filter(|field| is_named(field, field.info.name)).exactly_one();
        let by_column = all.iter().filter(|field| is_named(field, field.info.column)).exactly_one();
        if let Some(field) = by_name.ok().or(by_column.ok()) {
            return Ok(field.clone());
        }
        let in_parents = all.iter().filter(|field| folded(field.info.name) == folded(name));
        let in_parents = in_parents.min_set_by_key(|field| field.relations.len());
        if let [only] = in_parents[..] {
            return Ok(only.clone());
        }
        let names = all.iter().map(Reached::to_string).collect_vec();
        let in_parent = in_parents.first().map(|field| field.to_string());
        let near = in_parent.as_deref();
        let hint = match near.or_else(|| nearest(name, names.iter().map(String::as_str))) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("its fields are `{}`", names.join("`, `")),
        };
        let message = format!("`{}` has no field `{name:.80}`; {hint}", self.name);
        Err(Error::usage(message))
    }
}

/// A field of a record or of one of its ancestors. It prints as `order.customer.country`.
#[derive(Clone, Debug)]
pub(crate) struct Reached {
    pub path: Vec<&'static str>,
    /// The numbers of the relations that lead to the field's record.
    pub relations: Vec<usize>,
    pub info: &'static FieldInfo,
    /// Whether a parent on the way may be missing, which makes the value `Null`.
    pub may_be_absent: bool,
}

impl Reached {
    pub fn own(info: &'static FieldInfo) -> Self {
        Self { path: vec![info.name], relations: Vec::new(), info, may_be_absent: false }
    }

    /// The same field, as a child reaches it.
    pub fn through(mut self, number: usize, link: &Link) -> Self {
        self.path.insert(0, link.name);
        self.relations.insert(0, number);
        self.may_be_absent |= link.optional;
        self
    }

    #[inline]
    pub fn value<'r, R: Record>(&self, row: &'r R) -> Value<'r> {
        row.value_at(&self.relations, self.info.number)
    }
}

impl fmt::Display for Reached {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path.join("."))
    }
}

/// The relation from the record `R` to its parent `P`, as in `Order::CUSTOMER`.
///
/// ```
/// # use report_core::prelude::*;
/// #[derive(Record)]
/// struct Customer {
///     id: u32,
///     country: String,
/// }
///
/// #[derive(Record)]
/// struct Invoice {
///     customer_id: u32,
///     #[record(relate(customer_id = id))]
///     customer: Customer,
/// }
///
/// let irish = Invoice::CUSTOMER.filter(Customer::COUNTRY.equals("IE"));
/// let customer = Customer { id: 1, country: "IE".into() };
/// assert!(irish.accepts(&Invoice { customer_id: 1, customer }));
/// ```
///
/// Manual: `docs/reference/records.md`.
#[derive(Debug)]
pub struct Relation<R, P> {
    number: usize,
    types: PhantomData<fn(&R) -> &P>,
}

pub const fn relation<R, P>(number: usize) -> Relation<R, P> {
    Relation { number, types: PhantomData }
}

impl<R: Record, P> Relation<R, P> {
    pub(crate) fn reach(self, field: Reached) -> Reached {
        field.through(self.number, &R::SHAPE.links[self.number])
    }
}

impl<R, P> Clone for Relation<R, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, P> Copy for Relation<R, P> {}
