//! Writing the one query that reads a record, with as much of the work as is safe to hand over.

use super::{
    Connection, Dialect, SchemaLookup, Session, Subject,
    clause::Clause,
    comparable::ComparableColumn,
    condition::{self, Parameters},
    schema::{Description, OwnOrder, quoted},
};
use crate::{
    error::{Error, ErrorKind, Position, Result},
    query::{Comparison, Condition, Direction, Segment, Test, literal},
    record::{
        binding::bind,
        shape::{Link, Shape},
    },
    source::table::duplicate_key,
    value::{Kind, Value},
};
use itertools::Itertools;
use std::sync::Arc;

/// SQLite joins at most 64 tables. Any further parents are looked up.
const MAX_TABLES: usize = 60;

/// What a query should do beyond reading the record's own table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted<'a> {
    pub conditions: &'a [Condition],
    pub order: &'a [Segment],
    pub parents: bool,
}

pub(crate) struct QueryPlan {
    pub(super) sql: String,
    pub(super) parameters: Vec<Value<'static>>,
    /// The record's own table, and then each parent that is joined.
    pub(super) members: Vec<Member>,
    /// For each field of each member in turn, unless a default stands in for it.
    pub(super) field_positions: Vec<Option<FieldPosition>>,
    pub is_sorted: bool,
    /// Whether the database finds the rows by a key, and need not read the whole table.
    pub is_keyed: bool,
    left_behind: Vec<String>,
}

/// Where a field's cell is.
pub(super) struct FieldPosition {
    pub member: usize,
    pub column: usize,
    /// Its place in a row of the answer.
    pub place: usize,
}

pub(super) struct Member {
    pub table: Arc<Description>,
    /// The place of its row id in a row of the answer.
    pub row_id: Option<usize>,
    shape: &'static Shape,
    alias: String,
    /// The numbers of the relations that lead to it.
    relations: Vec<usize>,
    /// The column of each field.
    pub columns: Vec<Option<usize>>,
    join: Option<Join>,
}

struct Join {
    on: String,
    /// The condition that the parent was not found.
    is_absent: String,
    /// Whether that may be an error, for this parent or one on the way to it.
    is_required: bool,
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
        let denied = used.filter(|column| !column.is_granted).map(|c| quoted(&c.name)).join(", ");
        if !denied.is_empty() {
            let message = format!(
                "permission denied; this user needs `GRANT SELECT ({denied}) ON {}`",
                table.from
            );
            return Err(Error::new(ErrorKind::Database, message).at(place(&table)));
        }
        let alias = format!("t{number}");
        Ok(Self { table, row_id: None, shape, alias, relations: Vec::new(), columns, join: None })
    }

    fn comparable(&self, field: usize) -> Option<ComparableColumn<'_>> {
        let column = &self.table.columns[self.columns[field]?];
        ComparableColumn::new(&self.table, &self.alias, column, &self.shape.fields[field])
    }
}

fn place(table: &Description) -> Position {
    Position { source: Some(table.name.clone()), ..Position::default() }
}

impl QueryPlan {
    pub fn new<S: Session>(
        connection: &Connection<S>,
        subject: &Subject,
        shape: &'static Shape,
        wanted: Wanted<'_>,
    ) -> Result<Self> {
        Self::write(&mut *connection.lock(), subject, shape, wanted)
    }

    fn write(
        lookup: &mut dyn SchemaLookup,
        subject: &Subject,
        shape: &'static Shape,
        wanted: Wanted<'_>,
    ) -> Result<Self> {
        let root = Member::new(lookup, subject, shape, 0)?;
        let table = Arc::clone(&root.table);
        let values = subject.parameters().to_vec();
        if values.len() != table.parameters {
            let (wanted, given) = (table.parameters, values.len());
            let message = format!("the query takes {wanted} bound values, and was given {given}");
            return Err(Error::usage(message));
        }
        let mut plan = Self {
            sql: String::new(),
            parameters: Vec::new(),
            members: vec![root],
            field_positions: Vec::new(),
            is_sorted: false,
            is_keyed: false,
            left_behind: Vec::new(),
        };
        let may_reorder = !matches!(table.own_order, OwnOrder::Given);
        if wanted.parents && may_reorder {
            plan.join_parents(0, lookup)?;
        }
        plan.sql = plan.select();

        let mut parameters = Parameters { dialect: table.dialect, values };
        let mut clause = Clause::default();
        for condition in wanted.conditions {
            match plan.test(condition, &mut parameters, lookup)? {
                Some(alternatives) => clause.add(alternatives),
                None => plan.left_behind.push(condition.to_string()),
            }
        }
        plan.sql += &clause.sql();
        plan.parameters = parameters.values;

        let mut keys = Vec::new();
        for segment in wanted.order.iter().filter(|_| may_reorder) {
            keys.push(plan.sort_key(segment, lookup)?);
        }
        // The first segments alone are of no use, since the rows are then sorted again.
        let mut keys = keys.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default();
        plan.is_sorted = !keys.is_empty();
        if !plan.is_sorted && !wanted.order.is_empty() {
            plan.left_behind.push("the sort".into());
        }
        if let OwnOrder::By(columns) = &table.own_order {
            keys.extend(columns.iter().map(|column| format!("t0.{column}")));
        }
        if !keys.is_empty() {
            plan.sql += &format!("\nORDER BY {}", keys.join(", "));
        }
        Ok(plan)
    }

    fn join_parents(&mut self, child: usize, lookup: &mut dyn SchemaLookup) -> Result<()> {
        for (relation, link) in self.members[child].shape.links.iter().enumerate() {
            let (shape, number) = ((link.parent)(), self.members.len());
            let subject = Subject::Table(shape.table.into());
            let mut parent = Member::new(lookup, &subject, shape, number)?;
            parent.relations = [&self.members[child].relations[..], &[relation]].concat();
            parent.join = join(&self.members[child], link, &parent, lookup)?;
            if parent.join.is_some() && number < MAX_TABLES {
                self.members.push(parent);
                self.join_parents(number, lookup)?;
            }
        }
        Ok(())
    }

    /// The query up to its `WHERE`.
    fn select(&mut self) -> String {
        let (mut list, mut from) = (Vec::new(), String::new());
        for (number, member) in self.members.iter_mut().enumerate() {
            let Member { table, alias, .. } = member;
            for column in &member.columns {
                self.field_positions.push(column.map(|at| {
                    let column = &table.columns[at];
                    list.push(format!("{alias}.{}{}", quoted(&column.name), column.cast));
                    FieldPosition { member: number, column: at, place: list.len() - 1 }
                }));
            }
            if let Some(row_id) = &table.row_id {
                let row_id = format!("{alias}.{row_id}");
                member.row_id = list.iter().position(|item| *item == row_id).or_else(|| {
                    list.push(row_id);
                    Some(list.len() - 1)
                });
            }
            from += &match &member.join {
                // An inner join would drop a row whose parent is missing, without a word.
                Some(join) => format!("\nLEFT JOIN {} AS {alias} ON {}", table.from, join.on),
                None => format!("\nFROM {} AS {alias}", table.from),
            };
        }
        format!("SELECT {}{from}", if list.is_empty() { "1".into() } else { list.join(", ") })
    }

    fn locate(&self, path: &[&str]) -> Option<(&Member, ComparableColumn<'_>, bool)> {
        let field = self.members[0].shape.at(path)?;
        let member = self.members.iter().find(|member| member.relations == field.relations)?;
        Some((member, member.comparable(field.info.number)?, field.may_be_absent))
    }

    /// The alternatives of which a wanted row meets one.
    fn test(
        &mut self,
        Condition { path, test }: &Condition,
        parameters: &mut Parameters,
        lookup: &mut dyn SchemaLookup,
    ) -> Result<Option<Vec<String>>> {
        let Some((member, mut comparable, _)) = self.locate(path) else { return Ok(None) };
        let Some(mut any) = condition::alternatives(&mut comparable, test, parameters, lookup)?
        else {
            return Ok(None);
        };
        let absence = member.join.as_ref().filter(|j| j.is_required || test.passes(&Value::Null));
        any.extend(absence.map(|join| join.is_absent.clone()));
        let is_equality = matches!(test, Test::Compare(Comparison::Equal, _) | Test::In(_));
        let may_use_index = is_equality && comparable.column.indexed && member.join.is_none();
        self.is_keyed |= may_use_index && comparable.is_regular(lookup)?;
        Ok(Some(any))
    }

    fn sort_key(&self, segment: &Segment, lookup: &mut dyn SchemaLookup) -> Result<Option<String>> {
        let Segment::Field(path, direction) = segment else { return Ok(None) };
        let Some((_, mut comparable, may_be_absent)) = self.locate(path) else { return Ok(None) };
        // A missing parent comes before an empty `String`, and the database may have both as null.
        if may_be_absent
            && comparable.is_text()
            && !comparable.field.optional
            && !comparable.column.not_null
        {
            return Ok(None);
        }
        let Some((key, nullable)) = comparable.sort_key(lookup)? else { return Ok(None) };
        let key = match may_be_absent && comparable.is_text() && comparable.field.optional {
            true => {
                format!("NULLIF({key}, ''){}", comparable.column.collation.ordered.unwrap_or(""))
            }
            false => key,
        };
        // A null that cannot be read is an error wherever it falls, and SQLite puts nulls first.
        let is_read =
            (nullable && (comparable.field.optional || comparable.is_text())) || may_be_absent;
        let places_nulls = is_read && comparable.table.dialect == Dialect::Postgres;
        Ok(Some(match (direction, places_nulls) {
            (Direction::Up, false) => key,
            (Direction::Up, true) => key + " NULLS FIRST",
            (Direction::Down, false) => key + " DESC",
            (Direction::Down, true) => key + " DESC NULLS LAST",
        }))
    }

    /// Where the fields of the parent that these relations lead to begin, if it is joined.
    pub fn first_field(&self, relations: &[usize]) -> Option<usize> {
        let at = self.members.iter().position(|member| member.relations == relations)?;
        Some(self.members[..at].iter().map(|member| member.columns.len()).sum())
    }

    pub fn explain(&self) -> String {
        let mut text = format!("Reads {} with:\n{}", self.members[0].table.name, self.sql);
        if !self.parameters.is_empty() {
            text += &format!("\nValues: {}", self.parameters.iter().map(literal).join(", "));
        }
        if !self.left_behind.is_empty() {
            text += &format!("\nStays behind, for Rust: {}", self.left_behind.join("; "));
        }
        text
    }
}

/// `None` where the database may not match the keys as Rust does, so the parent is looked up.
fn join(
    child: &Member,
    link: &Link,
    parent: &Member,
    lookup: &mut dyn SchemaLookup,
) -> Result<Option<Join>> {
    let (mut on, mut keys, mut present) = (Vec::new(), Vec::new(), Vec::new());
    let parent_key = link.parent_key();
    for (from, to) in link.child_key().into_iter().zip(&parent_key) {
        let (Some(mut from), Some(mut to)) = (child.comparable(from), parent.comparable(*to))
        else {
            return Ok(None);
        };
        let is_exact = !from.is_rounded() && !to.is_rounded() && to.field.kind != Kind::DateTime;
        if !(is_exact && from.is_regular(lookup)? && to.is_regular(lookup)?) {
            return Ok(None);
        }
        let key = to.value(to.column.collation.exact);
        on.push(format!("{key} = {}", from.value(from.column.collation.exact)));
        // An empty key refers to nothing.
        let test = if to.is_text() { format!("{key} != ''") } else { format!("{key} IS NOT NULL") };
        on.extend(to.is_text().then(|| test.clone()));
        present.push(test);
        keys.push((key, to.name));
    }
    let Some((_, first_key)) = keys.first() else { return Ok(None) };

    let columns = parent_key.iter().filter_map(|field| parent.columns[*field]).collect_vec();
    let Member { table, alias, shape, .. } = parent;
    if !table.unique.iter().any(|unique| unique.iter().all(|column| columns.contains(column))) {
        let (list, present) = (keys.iter().map(|(key, _)| key).join(", "), present.join(" AND "));
        let from = &table.from;
        let sql = format!(
            "SELECT {list} FROM {from} AS {alias} WHERE {present} GROUP BY {list} HAVING count(*) > 1"
        );
        if let Some(values) = lookup.first_row(sql)? {
            return Err(duplicate_key(shape, &parent_key, &values).at(place(table)));
        }
    }
    Ok(Some(Join {
        on: on.join(" AND "),
        is_absent: format!("{first_key} IS NULL"),
        is_required: !link.optional || child.join.as_ref().is_some_and(|join| join.is_required),
    }))
}
