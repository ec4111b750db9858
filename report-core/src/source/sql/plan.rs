//! Writing the one query that reads a record, with as much of the work as is safe to hand over.

use super::{
    Answer, Connection, Query, SchemaLookup, Session, Subject,
    members::{Member, Members},
    schema::OwnOrder,
};
use crate::{
    error::Result,
    query::{Condition, Segment, literal},
    record::shape::Shape,
    value::Value,
};
use itertools::Itertools;

/// What a query should do beyond reading the record's own table.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted<'a> {
    pub conditions: &'a [Condition],
    pub order: &'a [Segment],
    pub parents: bool,
}

pub(crate) struct QueryPlan {
    pub(super) query: Query,
    pub(super) members: Members,
    /// For each field of each member in turn.
    pub(super) cells: Vec<FieldCell>,
    /// For each member, the place of its row id in a row of the answer.
    pub(super) row_ids: Vec<Option<usize>>,
    pub is_sorted: bool,
    /// Whether the database finds the rows by a key, and need not read the whole table.
    pub is_keyed: bool,
    pub(super) left_behind: Vec<String>,
}

/// Where a field's cell is.
pub(super) enum FieldCell {
    /// `place` is in a row of the answer.
    Selected { member: usize, column: usize, place: usize },
    /// The answer lacks it, and this stands in.
    Fixed(Value<'static>),
}

/// What a query selects, each expression once.
#[derive(Default)]
pub(super) struct SelectList(Vec<String>);

impl SelectList {
    pub fn place_of(&mut self, expression: String) -> usize {
        self.0.iter().position(|known| *known == expression).unwrap_or_else(|| {
            self.0.push(expression);
            self.0.len() - 1
        })
    }

    /// A list as long, which is null but for one place.
    pub fn only(&self, place: usize, expression: &str) -> Self {
        Self(
            (0..self.0.len())
                .map(|at| if at == place { expression } else { "NULL" }.into())
                .collect(),
        )
    }

    /// Each column is named, since not every database takes two of one name.
    pub fn sql(&self) -> String {
        match self.0.iter().enumerate().map(|(at, item)| format!("{item} AS c{at}")).join(", ") {
            list if list.is_empty() => "SELECT 1".into(),
            list => format!("SELECT {list}"),
        }
    }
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
        let (mut members, mut parameters) = Members::new(lookup, subject, shape)?;
        if let Some(sql) = members.root().table.verbatim.clone() {
            return Ok(Self::verbatim(
                members,
                Query { sql, parameters: parameters.values, answer: Answer::Rows },
                wanted,
            ));
        }
        let may_reorder = !members.has_given_order();
        if wanted.parents && may_reorder {
            members.join_parents(0, lookup)?;
        }
        let (mut list, mut cells, mut row_ids) = (SelectList::default(), Vec::new(), Vec::new());
        for (member, Member { table, alias, columns, shape, .. }) in members.0.iter().enumerate() {
            cells.extend(columns.iter().zip(shape.fields).map(|(column, field)| match *column {
                Some(column) => {
                    let place = list.place_of(table.columns[column].read_for(alias, field));
                    FieldCell::Selected { member, column, place }
                }
                None => FieldCell::Fixed(Value::Null),
            }));
            row_ids.push(table.row_id.as_ref().map(|id| list.place_of(format!("{alias}.{id}"))));
        }
        let selection = members.select(wanted.conditions, &mut parameters, lookup)?;
        let table = &members.root().table;
        let mut sql = list.sql() + &members.from(&table.from) + &selection.clause.sql();

        let mut keys = Vec::new();
        for segment in wanted.order.iter().filter(|_| may_reorder) {
            keys.push(sort_key(&members, segment, lookup)?);
        }
        // The first segments alone are of no use, since the rows are then sorted again.
        let mut keys = keys.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default();
        let (is_sorted, mut left_behind) = (!keys.is_empty(), selection.left_behind);
        if !is_sorted && !wanted.order.is_empty() {
            left_behind.push("the sort".into());
        }
        if let OwnOrder::By(columns) = &table.own_order {
            // SQL Server refuses a column that is named twice.
            let own = columns.iter().map(|column| format!("t0.{column}"));
            let is_new = |own: &String| {
                !keys.iter().any(|key| key.strip_suffix(" DESC").unwrap_or(key) == own)
            };
            keys.extend(own.filter(is_new).collect_vec());
        }
        if !keys.is_empty() {
            sql += &format!("\nORDER BY {}", keys.iter().unique().join(", "));
        }
        let query = Query { sql, parameters: parameters.values, answer: Answer::Rows };
        Ok(Self {
            query,
            members,
            cells,
            row_ids,
            is_sorted,
            is_keyed: selection.is_keyed,
            left_behind,
        })
    }

    fn verbatim(members: Members, query: Query, wanted: Wanted<'_>) -> Self {
        let cell = |column: &Option<usize>| {
            column.map_or(FieldCell::Fixed(Value::Null), |column| FieldCell::Selected {
                member: 0,
                column,
                place: column,
            })
        };
        let cells = members.root().columns.iter().map(cell).collect();
        let sort = (!wanted.order.is_empty()).then(|| "the sort".into());
        let left_behind = wanted.conditions.iter().map(Condition::to_string).chain(sort).collect();
        Self {
            query,
            members,
            cells,
            row_ids: vec![None],
            is_sorted: false,
            is_keyed: false,
            left_behind,
        }
    }

    /// Where the fields of the parent that these relations lead to begin, if it is joined.
    pub fn first_field(&self, relations: &[usize]) -> Option<usize> {
        let at = self.members.find(relations)?;
        Some(self.members.0[..at].iter().map(|member| member.columns.len()).sum())
    }

    pub fn explain(&self) -> String {
        let Query { sql, parameters, answer } = &self.query;
        let what = if *answer == Answer::Groups { "the totals of " } else { "" };
        let mut text = format!("Reads {what}{} with:\n{sql}", self.members.root().table.name);
        if !parameters.is_empty() {
            text += &format!("\nValues: {}", parameters.iter().map(literal).join(", "));
        }
        if !self.left_behind.is_empty() {
            text += &format!("\nStays behind, for Rust: {}", self.left_behind.join("; "));
        }
        text
    }
}

fn sort_key(
    members: &Members,
    segment: &Segment,
    lookup: &mut dyn SchemaLookup,
) -> Result<Option<String>> {
    let Segment::Field(path, direction) = segment else { return Ok(None) };
    let Some((_, mut comparable, may_be_absent)) = members.locate(path) else { return Ok(None) };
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
    // A null that cannot be read is an error wherever it falls.
    let is_read =
        (nullable && (comparable.field.optional || comparable.is_text())) || may_be_absent;
    Ok(Some(match is_read {
        true => comparable.table.dialect.ordered_with_nulls(&key, *direction),
        false => key + direction.sql(),
    }))
}
