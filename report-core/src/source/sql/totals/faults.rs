//! Finding the cells that Rust would refuse, or read otherwise than SQL does.
//!
//! A fault is a condition on a row. It may hold for a sound row too, which only costs time. SQLite's
//! tables are searched for each fault beforehand, since odd cells are usual there, unless a key finds the rows.
//! Where a table has statistics, the faults of fields that nothing reads get a `SELECT` of their own.

use super::{
    Attempt, Planner,
    groups::{FieldId, undeclared_places},
    refuse,
};
use crate::{
    record::{FieldInfo, Foreign, NumberType},
    source::sql::{
        clause::any,
        comparable::{ComparableColumn, is_known},
        dialect::Numbers,
        members::{Member, Members},
        schema::{Digits, SqlColumn, Storage},
    },
    value::Kind,
};

/// A decimal holds any number of so many digits.
pub(super) const DIGITS: u32 = 28;

impl<'a> Planner<'a> {
    /// A field whose every value means the same in SQL as in Rust.
    pub(super) fn column(
        &mut self,
        id @ (number, field): FieldId,
    ) -> Attempt<ComparableColumn<'a>> {
        let member = &self.members.0[number];
        let info = &member.shape.fields[field];
        let Some(mut column) = member.comparable(field) else {
            return refuse(match member.column(field) {
                _ if info.has_default => {
                    format!("`{}` has a default; make it an `Option`", info.name)
                }
                _ if !info.built_in => format!("only Rust can read the type of `{}`", info.name),
                _ => format!(
                    "the database does not compare `{}` as Rust does; cast it in a view or query",
                    info.name
                ),
            });
        };
        self.check(id)?;
        if let Some(oddity) = column.oddity().filter(|_| self.is_keyed || !column.can_be_searched())
        {
            self.add_fault(oddity);
        } else if !column.is_regular(self.lookup)? {
            return refuse(format!(
                "`{}` is stored in several forms; make them one in a view or query",
                info.name
            ));
        }
        Ok(column)
    }

    fn add_fault(&mut self, fault: String) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    /// Makes sure that Rust could read the field of each row.
    fn check(&mut self, (number, field): FieldId) -> Attempt<()> {
        let member = &self.members.0[number];
        let (info, Some(column)) = (&member.shape.fields[field], member.column(field)) else {
            return Ok(());
        };
        let mut faults = unreadable(member, column, info)?;
        if !(info.optional
            || info.has_default
            || info.kind == Kind::Text && info.built_in
            || column.not_null)
        {
            faults
                .push(where_present(member, format!("{}.{} IS NULL", member.alias, column.quoted)));
        }
        let searched = ComparableColumn::unchecked(&member.table, &member.alias, column, info);
        if searched.can_be_searched() && !self.is_keyed {
            return match searched.is_never(&any(&faults), self.lookup)? {
                true => Ok(()),
                false => refuse(format!(
                    "some cells of `{}` are not in the usual form of {}",
                    column.name,
                    info.kind.description()
                )),
            };
        }
        faults.into_iter().for_each(|fault| self.add_fault(fault));
        Ok(())
    }

    /// Reading a row reads all its fields and parents, whether or not the summary needs them.
    pub(super) fn check_other_fields(&mut self) -> Attempt<()> {
        for (number, member) in self.members.0.iter().enumerate() {
            for (relation, link) in member.shape.links.iter().enumerate() {
                let Some(parent) =
                    self.members.find(&[&member.relations[..], &[relation]].concat())
                else {
                    link.child_key()
                        .into_iter()
                        .try_for_each(|key| self.group_by_whole((number, key)))?;
                    continue;
                };
                if let Some(join) = self.members.0[parent].join.as_ref().filter(|_| !link.optional)
                {
                    self.add_fault(where_present(member, format!("{} IS NULL", join.key)));
                }
            }
            for field in member.shape.fields {
                let id = (number, field.number);
                if !self.groups.is_whole(id)
                    && let Err(reason) = self.attempt(|planner| planner.check(id))?
                {
                    self.group_by_whole(id)?;
                    self.notes.push(format!(
                        "Also grouped by `{}`, for Rust to check each value, since {reason}.",
                        field.name
                    ));
                }
            }
        }
        Ok(())
    }
}

/// Statistics leave out a float's NaN, which a decimal refuses.
pub(super) fn can_be_found_by_statistics(members: &Members) -> bool {
    let [member] = &members.0[..] else { return false };
    let may_be_nan = |field: &FieldInfo| {
        let is_float = |column: &SqlColumn| matches!(column.storage, Storage::Double);
        field.kind == Kind::Decimal && member.column(field.number).is_some_and(is_float)
    };
    member.table.has_statistics && !member.shape.fields.iter().any(may_be_nan)
}

/// All the cells of a missing parent are null.
fn where_present(member: &Member, fault: String) -> String {
    match &member.join {
        Some(join) => format!("{} IS NOT NULL AND {fault}", join.key),
        None => fault,
    }
}

/// The faults of a cell that is not null.
fn unreadable(
    member: &Member,
    column: &SqlColumn,
    field: &'static FieldInfo,
) -> Attempt<Vec<String>> {
    let (dialect, cell) = (member.table.dialect, column.read(&member.alias));
    if !is_known(column, field) && field.foreign != Some(Foreign::Instant) {
        return refuse(format!("only Rust can read the type of `{}`", field.name));
    }
    let outside = |least: i128, most: i128| {
        let limit = 10i128.pow(DIGITS);
        format!("{cell} NOT BETWEEN {} AND {}", least.max(-limit), most.min(limit))
    };
    let floats = || format!("{cell} NOT BETWEEN -1e27 AND 1e27");
    let oddity = |mark| {
        let mut column = ComparableColumn::unchecked(&member.table, &member.alias, column, field);
        column.time_mark = mark;
        column.oddity().unwrap_or_default()
    };
    Ok(match (column.storage, field.kind, field.number_type) {
        (Storage::Dynamic(_), Kind::Text, _) => {
            vec![format!("typeof({cell}) = 'blob' OR NOT report_core_is_utf8({cell})")]
        }
        (Storage::Dynamic(_), _, Some(NumberType::Whole(least, most))) => {
            vec![format!("typeof({cell}) NOT IN ('integer', 'null')"), outside(least, most)]
        }
        (Storage::Dynamic(_), Kind::Decimal | Kind::Float, _) => {
            vec![format!("typeof({cell}) IN ('text', 'blob')"), floats()]
        }
        (Storage::Dynamic(_), Kind::DateTime, _) => {
            vec![format!("({}) AND ({})", oddity(' '), oddity('T'))]
        }
        (Storage::Dynamic(_), ..) => vec![oddity(' ')],

        (Storage::Text | Storage::Padded | Storage::Uuid | Storage::Integer(_), Kind::Text, _)
        | (Storage::Bool, Kind::Bool, _)
        | (Storage::Integer(_), Kind::Decimal | Kind::Float, _)
        | (Storage::Double, Kind::Float, _) => Vec::new(),
        (Storage::Double, Kind::Decimal, _) => vec![floats()],
        (Storage::Integer(width), _, Some(NumberType::Whole(least, most))) => {
            let (low, high) = width.range().into_inner();
            let below = (least > low.into()).then(|| format!("{cell} < {least}"));
            below
                .into_iter()
                .chain((most < high.into()).then(|| format!("{cell} > {most}")))
                .collect()
        }
        (
            Storage::Numeric(Some(Digits { places: 0, .. })),
            _,
            Some(NumberType::Whole(least, most)),
        ) => vec![outside(least, most)],
        (Storage::Numeric(Some(Digits { all, places })), Kind::Decimal | Kind::Float, _)
            if places < DIGITS =>
        {
            let limit = 10i128.pow(DIGITS - places);
            match all > DIGITS {
                true => vec![outside(-limit, limit)],
                false => {
                    Vec::from_iter(dialect.numbers().may_be_nan().then(|| is_nan(&cell, places)))
                }
            }
        }
        (Storage::Numeric(None), Kind::Decimal | Kind::Float, _)
            if dialect.numbers() == Numbers::Unlimited =>
        {
            vec![too_long(&cell)]
        }
        (Storage::Numeric(None), Kind::Decimal | Kind::Float, _) => {
            return refuse(undeclared_places(&column.name));
        }
        (Storage::Date, Kind::Date, _)
        | (Storage::Time, Kind::Time, _)
        | (Storage::DateTime | Storage::Zoned | Storage::Moment, Kind::DateTime, _) => {
            vec![dialect.is_out_of_range(&cell, field.kind)]
        }
        _ => {
            return refuse(format!(
                "`{}` is not stored as {}",
                column.name,
                field.kind.description()
            ));
        }
    })
}

/// For a decimal of at most 28 digits, with these places. A NaN is the greatest number.
pub(super) fn is_nan(number: &str, places: u32) -> String {
    format!("{number} > {}", 10i128.pow(DIGITS.saturating_sub(places)))
}

/// Whether a number of any length has more digits than a decimal. The first test is the quick one.
pub(super) fn too_long(number: &str) -> String {
    let (half, all) = (10i128.pow(DIGITS / 2), 10i128.pow(DIGITS));
    format!(
        "({number} NOT BETWEEN -{half} AND {half} OR scale({number}) > {}) \
         AND ({number} NOT BETWEEN -{all} AND {all} OR scale({number}) > {DIGITS} \
              OR abs({number}) > power(10.0, {DIGITS} - scale({number})))",
        DIGITS / 2
    )
}
