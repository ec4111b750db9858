//! The tables of one query: a record's own, and each parent's that the database can join.

use super::{
    SchemaLookup, Subject,
    clause::Clause,
    comparable::ComparableColumn,
    condition::{self, Parameters},
    schema::{Description, OwnOrder, SqlColumn, Storage},
};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    query::{Comparison, Condition, Test},
    record::{
        FieldInfo, Foreign,
        binding::bind,
        shape::{Link, Shape},
    },
    source::table::duplicate_key,
    value::{Kind, Value},
};
use itertools::Itertools;
use std::sync::Arc;

/// MySQL joins at most 61 tables, and SQLite 64. Any further parents are looked up.
const MAX_TABLES: usize = 60;

/// The record's own table, and then each parent after its child.
pub(super) struct Members(pub Vec<Member>);

pub(super) struct Member {
    pub table: Arc<Description>,
    pub shape: &'static Shape,
    pub alias: String,
    /// The numbers of the relations that lead to it.
    pub relations: Vec<usize>,
    /// The column of each field.
    pub columns: Vec<Option<usize>>,
    pub join: Option<Join>,
}

pub(super) struct Join {
    /// The member that it is a parent of.
    pub child: usize,
    pub link: &'static Link,
    on: String,
    /// A value that is null just where the parent was not found.
    pub key: String,
    /// Whether that may be an error, for this parent or one on the way to it.
    is_required: bool,
}

/// The conditions that a database is given.
#[derive(Default)]
pub(super) struct Selection {
    pub clause: Clause,
    /// Whether it finds the rows by a key, and need not read the whole table.
    pub is_keyed: bool,
    pub left_behind: Vec<String>,
}

impl Member {
    fn new(
        lookup: &mut dyn SchemaLookup,
        subject: &Subject,
        shape: &'static Shape,
        number: usize,
    ) -> Result<Self> {
        let table = lookup.describe(subject)?;
        let names = table.columns.iter().map(|column| column.name.clone()).collect_vec();
        let columns = bind(shape.fields, &names).map_err(|error| error.at(place(&table)))?;
        let used = columns.iter().flatten().map(|at| &table.columns[*at]);
        let denied = used.filter(|column| !column.is_granted).map(|c| &c.quoted).join(", ");
        if !denied.is_empty() {
            let message = format!(
                "permission denied; this user needs `GRANT SELECT ({denied}) ON {}`",
                table.from
            );
            return Err(Error::new(ErrorKind::Database, message).at(place(&table)));
        }
        let is_unplaced = |(field, column): &(&FieldInfo, &Option<usize>)| {
            field.foreign == Some(Foreign::Instant)
                && column.is_some_and(|at| table.columns[at].storage == Storage::Moment)
        };
        if let Some((field, _)) = shape.fields.iter().zip(&columns).find(is_unplaced) {
            let message = format!(
                "`{}` is an instant, and an ODBC driver does not tell the zone of its times; give the field \
                 a type without a zone, or cast the column to text with its offset",
                field.name
            );
            return Err(Error::new(ErrorKind::Database, message).at(place(&table)));
        }
        let alias = format!("t{number}");
        Ok(Self { table, shape, alias, relations: Vec::new(), columns, join: None })
    }

    /// `None` where a default stands in for it.
    pub fn column(&self, field: usize) -> Option<&SqlColumn> {
        Some(&self.table.columns[self.columns[field]?])
    }

    pub fn comparable(&self, field: usize) -> Option<ComparableColumn<'_>> {
        ComparableColumn::new(
            &self.table,
            &self.alias,
            self.column(field)?,
            &self.shape.fields[field],
        )
    }
}

fn place(table: &Description) -> Position {
    Position { source: Some(table.name.clone()), ..Position::default() }
}

impl Members {
    /// The record's own table alone, with the values that its query takes.
    pub fn new(
        lookup: &mut dyn SchemaLookup,
        subject: &Subject,
        shape: &'static Shape,
    ) -> Result<(Self, Parameters)> {
        let root = Member::new(lookup, subject, shape, 0)?;
        let values = subject.parameters().to_vec();
        if values.len() != root.table.parameters {
            let (wanted, given) = (root.table.parameters, values.len());
            let message = format!("the query takes {wanted} bound values, and was given {given}");
            return Err(Error::usage(message));
        }
        let parameters = Parameters { dialect: root.table.dialect, values };
        Ok((Self(vec![root]), parameters))
    }

    pub fn root(&self) -> &Member {
        &self.0[0]
    }

    /// Whether a join or a sort would lose the order that the rows are given in.
    pub fn has_given_order(&self) -> bool {
        matches!(self.root().table.own_order, OwnOrder::Given)
    }

    /// Adds the parents of the member `child`, to any depth.
    pub fn join_parents(&mut self, child: usize, lookup: &mut dyn SchemaLookup) -> Result<()> {
        for (relation, link) in self.0[child].shape.links.iter().enumerate() {
            let (shape, number) = ((link.parent)(), self.0.len());
            let subject = Subject::Table(shape.table.into());
            let mut parent = Member::new(lookup, &subject, shape, number)?;
            parent.relations = [&self.0[child].relations[..], &[relation]].concat();
            parent.join = self.join(child, link, &parent, lookup)?;
            if parent.join.is_some() && number < MAX_TABLES {
                self.0.push(parent);
                self.join_parents(number, lookup)?;
            }
        }
        Ok(())
    }

    /// `None` where the database may not match the keys as Rust does, so the parent is looked up.
    fn join(
        &self,
        number: usize,
        link: &'static Link,
        parent: &Member,
        lookup: &mut dyn SchemaLookup,
    ) -> Result<Option<Join>> {
        let child = &self.0[number];
        let (mut on, mut keys, mut present) = (Vec::new(), Vec::new(), Vec::new());
        let parent_key = link.parent_key();
        for (from, to) in link.child_key().into_iter().zip(&parent_key) {
            let (Some(mut from), Some(mut to)) = (child.comparable(from), parent.comparable(*to))
            else {
                return Ok(None);
            };
            let is_exact =
                !from.is_rounded() && !to.is_rounded() && to.field.kind != Kind::DateTime;
            if !(is_exact && from.is_regular(lookup)? && to.is_regular(lookup)?) {
                return Ok(None);
            }
            let (Some(key), Some(reference)) = (to.exact_value(), from.exact_value()) else {
                return Ok(None);
            };
            on.push(format!("{key} = {reference}"));
            // An empty key refers to nothing.
            let test =
                if to.is_text() { format!("{key} != ''") } else { format!("{key} IS NOT NULL") };
            on.extend(to.is_text().then(|| test.clone()));
            present.push(test);
            keys.push((key, to.name));
        }
        let Some((_, first_key)) = keys.first() else { return Ok(None) };

        let columns = parent_key.iter().filter_map(|field| parent.columns[*field]).collect_vec();
        let Member { table, alias, shape, .. } = parent;
        if !table.unique.iter().any(|unique| unique.iter().all(|column| columns.contains(column))) {
            let (list, present) =
                (keys.iter().map(|(key, _)| key).join(", "), present.join(" AND "));
            let from = &table.from;
            let sql = format!(
                "SELECT {list} FROM {from} {alias} WHERE {present} GROUP BY {list} HAVING count(*) > 1"
            );
            if let Some(values) = lookup.first_row(sql)? {
                return Err(duplicate_key(shape, &parent_key, &values).at(place(table)));
            }
        }
        Ok(Some(Join {
            on: on.join(" AND "),
            child: number,
            link,
            key: first_key.clone(),
            is_required: !link.optional || child.join.as_ref().is_some_and(|join| join.is_required),
        }))
    }

    /// The `FROM` clause, with `root` for the record's own table.
    pub fn from(&self, root: &str) -> String {
        let tables = self.0.iter().map(|Member { table, alias, join, .. }| match join {
            // An inner join would drop a row whose parent is missing, without a word.
            Some(join) => format!("\nLEFT JOIN {} {alias} ON {}", table.from, join.on),
            None => format!("\nFROM {root} {alias}"),
        });
        tables.collect()
    }

    /// The member that these relations lead to, if it is joined.
    pub fn find(&self, relations: &[usize]) -> Option<usize> {
        self.0.iter().position(|member| member.relations == relations)
    }

    /// With whether a parent on the way may be missing.
    pub fn locate(&self, path: &[&str]) -> Option<(&Member, ComparableColumn<'_>, bool)> {
        let field = self.root().shape.at(path)?;
        let member = &self.0[self.find(&field.relations)?];
        Some((member, member.comparable(field.info.number)?, field.may_be_absent))
    }

    pub fn select(
        &self,
        conditions: &[Condition],
        parameters: &mut Parameters,
        lookup: &mut dyn SchemaLookup,
    ) -> Result<Selection> {
        let mut selection = Selection::default();
        for condition in conditions {
            if !self.add_test(condition, &mut selection, parameters, lookup)? {
                selection.left_behind.push(condition.to_string());
            }
        }
        Ok(selection)
    }

    fn add_test(
        &self,
        Condition { path, test }: &Condition,
        selection: &mut Selection,
        parameters: &mut Parameters,
        lookup: &mut dyn SchemaLookup,
    ) -> Result<bool> {
        let Some((member, mut comparable, _)) = self.locate(path) else { return Ok(false) };
        let Some(mut any) = condition::alternatives(&mut comparable, test, parameters, lookup)?
        else {
            return Ok(false);
        };
        let absence = member.join.as_ref().filter(|j| j.is_required || test.passes(&Value::Null));
        any.extend(absence.map(|join| format!("{} IS NULL", join.key)));
        let is_equality = matches!(test, Test::Compare(Comparison::Equal, _) | Test::In(_));
        let may_use_index = is_equality && comparable.column.indexed && member.join.is_none();
        selection.is_keyed |= may_use_index && comparable.is_regular(lookup)?;
        selection.clause.add(any);
        Ok(true)
    }
}
