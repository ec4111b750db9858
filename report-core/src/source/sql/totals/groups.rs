//! What the rows are grouped by, and the record that stands for each group.
//!
//! A field that is grouped by whole has its true value in the record. Of a date that is grouped by
//! its month, the record has the earliest. No code reads any other field, so a fixed value serves.

use super::{Attempt, Planner, refuse};
use crate::{
    query::{Code, DatePart, Extent, Read},
    record::{FieldInfo, Foreign},
    source::sql::{
        dialect::Numbers,
        members::Member,
        plan::FieldCell,
        schema::{Affinity, Storage},
    },
    value::{Kind, Value},
};
use itertools::Itertools;
use jiff::civil::{Date, DateTime, Time};
use std::collections::{HashMap, HashSet};

/// A field, by the numbers of its member and of itself.
pub(super) type FieldId = (usize, usize);

#[derive(Default)]
pub(super) struct Groups {
    expressions: Vec<String>,
    /// What gives the record's value, for each field that code reads.
    read: HashMap<FieldId, String>,
    whole: HashSet<FieldId>,
}

impl Groups {
    pub fn is_whole(&self, field: FieldId) -> bool {
        self.whole.contains(&field)
    }

    pub fn add(&mut self, expression: String) {
        if !self.expressions.contains(&expression) {
            self.expressions.push(expression);
        }
    }

    /// Nothing, if all the rows are one group.
    pub fn sql(&self) -> String {
        match self.expressions.join(", ") {
            list if list.is_empty() => list,
            list => format!("\nGROUP BY {list}"),
        }
    }
}

impl Planner<'_> {
    pub(super) fn group_by_key(&mut self, code: &Code) -> Attempt<()> {
        let reads =
            code.reads.as_ref().or_else(|reason| refuse(format!("{} {reason}", code.name)))?;
        reads.iter().try_for_each(|read| self.group_by_read(read, &code.name))
    }

    /// The same for code that would better be in SQL, but for `reason`.
    pub(super) fn group_for(&mut self, code: &Code, reason: &str) -> Attempt<()> {
        let before = self.groups.expressions.len();
        self.group_by_key(code)?;
        if self.groups.expressions.len() > before {
            let fields =
                code.reads.iter().flatten().map(|read| read.path.join(".")).unique().join("`, `");
            self.notes.push(format!(
                "Also grouped by `{fields}`, for Rust to work out {}, since {reason}.",
                code.name
            ));
        }
        Ok(())
    }

    fn group_by_read(&mut self, Read { path, extent }: &Read, reader: &str) -> Attempt<()> {
        let (mut number, mut is_optional) = (0, false);
        for (depth, name) in path.iter().enumerate() {
            let member = &self.members.0[number];
            if let Some(field) = member.shape.fields.iter().find(|field| field.name == *name) {
                let extent = if depth + 1 == path.len() { *extent } else { Extent::Whole };
                return self.group_by_field((number, field.number), extent);
            }
            let Some(relation) = member.shape.links.iter().position(|link| link.name == *name)
            else {
                return refuse(format!(
                    "{reader} reads `{name}`, which is no column of {}",
                    member.table.name
                ));
            };
            // Rust looks up a parent that is not joined, and its child's key is grouped by.
            let Some(parent) = self.members.find(&[&member.relations[..], &[relation]].concat())
            else {
                return self.group_by_presence(number);
            };
            (number, is_optional) = (parent, member.shape.links[relation].optional);
        }
        if *extent == Extent::Presence && is_optional {
            return self.group_by_presence(number);
        }
        let relations = &self.members.0[number].relations;
        let within = self
            .members
            .0
            .iter()
            .enumerate()
            .filter(|(_, member)| member.relations.starts_with(relations));
        for (number, member) in within {
            (0..member.columns.len()).try_for_each(|field| self.group_by_whole((number, field)))?;
        }
        Ok(())
    }

    fn group_by_field(&mut self, id @ (number, field): FieldId, extent: Extent) -> Attempt<()> {
        let member = &self.members.0[number];
        let part = match (extent, member.shape.fields[field].kind) {
            (Extent::Part(part), Kind::Date | Kind::DateTime)
            | (Extent::PartOfDate(part), Kind::Date) => part,
            // A missing date has no year, and that is all that an `Option` of one adds.
            (Extent::Presence, Kind::Date | Kind::DateTime) => DatePart::Year,
            _ => return self.group_by_whole(id),
        };
        let Some(date) = self.attempt(|planner| planner.column(id))?.ok() else {
            return self.group_by_whole(id);
        };
        let date = date.value("");
        self.groups.add(member.table.dialect.date_part(part, &date));
        self.groups.read.entry(id).or_insert(format!("min({date})"));
        self.group_by_presence(number)
    }

    /// By its stored value, so that Rust reads each one that there is.
    pub(super) fn group_by_whole(&mut self, id @ (number, field): FieldId) -> Attempt<()> {
        let member = &self.members.0[number];
        let Some(column) = member.column(field) else { return self.group_by_presence(number) };
        let (value, name) =
            (column.read_for(&member.alias, &member.shape.fields[field]), &column.name);
        let (grouped, detail) = match (column.storage, column.collation.exact) {
            (Storage::Text | Storage::Padded | Storage::Uuid, None) => {
                return refuse(format!(
                    "this database may take different texts in `{name}` for one"
                ));
            }
            (
                Storage::Text | Storage::Padded | Storage::Uuid | Storage::Dynamic(Affinity::Text),
                Some(exact),
            ) => (value + exact, None),
            // 1 and 1.0 are equal, and may not be read alike.
            (Storage::Dynamic(_), exact) => {
                (value.clone() + exact.unwrap_or(""), Some(format!("typeof({value})")))
            }
            (Storage::Numeric(None), _) if member.table.dialect.numbers() == Numbers::Unlimited => {
                (value.clone(), Some(format!("scale({value})")))
            }
            (Storage::Numeric(None), _) => return refuse(undeclared_places(name)),
            _ => (value, None),
        };
        self.groups.add(grouped.clone());
        detail.into_iter().for_each(|detail| self.groups.add(detail));
        self.groups.read.insert(id, grouped);
        self.groups.whole.insert(id);
        self.group_by_presence(number)
    }

    /// Tells apart the rows that lack this parent, or one on the way to it.
    pub(super) fn group_by_presence(&mut self, number: usize) -> Attempt<()> {
        let Some(join) = &self.members.0[number].join else { return Ok(()) };
        let key =
            join.link.parent_key().first().and_then(|key| self.members.0[number].comparable(*key));
        if let Some(key) = key.filter(|_| join.link.optional) {
            self.groups.add(format!("CASE WHEN {} IS NULL THEN 0 ELSE 1 END", join.key));
            let least = format!("min({})", key.exact_value().unwrap_or_else(|| key.value("")));
            self.groups.read.entry((number, key.field.number)).or_insert(least);
        }
        self.group_by_presence(join.child)
    }

    pub(super) fn cells(&mut self) -> Attempt<Vec<FieldCell>> {
        let root = self.members.root();
        let is_grouped = |column: &usize| {
            root.columns
                .iter()
                .positions(|own| *own == Some(*column))
                .any(|field| self.groups.is_whole((0, field)))
        };
        if let Some(key) = root.table.unique.iter().find(|key| key.iter().all(is_grouped)) {
            let key = key.iter().map(|column| &root.table.columns[*column].name).join("`, `");
            let notes = self.notes.iter().map(|note| format!("\n{note}")).join("");
            return refuse(
                format!("they would be grouped by `{key}`, which no two of them share{notes}")
                    .trim_end_matches('.'),
            );
        }
        let mut cells = Vec::new();
        for (number, member) in self.members.0.iter().enumerate() {
            for (field, column) in member.shape.fields.iter().zip(&member.columns) {
                cells.push(match self.groups.read.get(&(number, field.number)).zip(*column) {
                    Some((value, column)) => FieldCell::Selected {
                        member: number,
                        column,
                        place: self.list.place_of(value.clone()),
                    },
                    None => FieldCell::Fixed(unread(member, field)),
                });
            }
        }
        Ok(cells)
    }
}

pub(super) fn undeclared_places(column: &str) -> String {
    format!(
        "`{column}` does not declare its decimal places; cast it in a view or query, as to `DECIMAL(18, 2)`"
    )
}

/// A value that the field's type takes. That of a parent's key tells whether the parent is there.
fn unread(member: &Member, field: &FieldInfo) -> Value<'static> {
    let link = member
        .join
        .as_ref()
        .map(|join| join.link)
        .filter(|link| link.parent_key().first() == Some(&field.number));
    if link.map_or(field.optional || field.has_default, |link| link.optional) {
        return Value::Null;
    }
    match field.kind {
        Kind::Text if field.foreign == Some(Foreign::Uuid) => {
            Value::Text("00000000-0000-0000-0000-000000000000".into())
        }
        Kind::Text => Value::Text("0".into()),
        Kind::Integer | Kind::Decimal | Kind::Float => Value::Number(1.into()),
        Kind::Bool => Value::Bool(false),
        Kind::Date => Value::Date(Date::default()),
        Kind::Time => Value::Time(Time::midnight()),
        Kind::DateTime => Value::DateTime(DateTime::default()),
    }
}
