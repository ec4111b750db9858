//! A test in SQL that holds for just the rows for which it holds in Rust.
//!
//! It is never null in a row that has no fault, so `NOT` means what `!` does.

use super::{Attempt, Planner, groups::FieldId, refuse, unknown_code};
use crate::{
    query::{Comparison, Condition, Term, Test},
    source::sql::{
        clause::any,
        comparable::ComparableColumn,
        condition::{Keeps, MAX_PARAMETERS, on_values},
    },
    value::{Kind, Value},
};

impl<'a> Planner<'a> {
    pub(super) fn test(&mut self, term: &Term) -> Attempt<String> {
        if let Some(condition) = term.as_condition() {
            match (self.attempt(|planner| planner.condition(&condition))?, term) {
                (Ok(test), _) => return Ok(test),
                // A number that its column cannot hold may still be compared in whole units.
                (Err(_), Term::Compare(_, sides))
                    if sides.iter().any(|side| matches!(side, Term::Value(Value::Number(_)))) => {}
                (Err(reason), _) => return refuse(reason),
            }
        }
        let mut each =
            |terms: &[Term]| terms.iter().map(|term| self.test(term)).collect::<Attempt<Vec<_>>>();
        Ok(match term {
            Term::Value(Value::Bool(flag)) => format!("1 = {}", u8::from(*flag)),
            Term::All(terms) if terms.is_empty() => "1 = 1".into(),
            Term::All(terms) => format!("({})", each(terms)?.join(" AND ")),
            Term::Any(terms) => any(&each(terms)?),
            Term::Not(inner) => format!("NOT ({})", self.test(inner)?),
            Term::IsBlank(path, blank) => {
                // On an `Option`, the method is one of the user's own.
                if self.members.root().shape.at(path).is_some_and(|field| field.info.optional) {
                    return refuse(format!(
                        "`{}` is an `Option`; test it with `is_none()` or `==`",
                        path.join(".")
                    ));
                }
                self.condition(&Condition {
                    path: path.clone(),
                    test: Test::Compare(Comparison::Equal, blank.clone()),
                })?
            }
            Term::Compare(how, sides) => self.comparison(*how, sides)?,
            Term::Unknown(code) => return unknown_code(code),
            _ => return refuse("it is no comparison"),
        })
    }

    /// The field, and whether a parent on the way to it may be missing.
    pub(super) fn locate(&self, path: &[&str]) -> Attempt<(FieldId, bool)> {
        let name = || path.join(".");
        let Some(field) = self.members.root().shape.at(path) else {
            return refuse(format!("`{}` is no column", name()));
        };
        match self.members.find(&field.relations) {
            Some(member) => Ok(((member, field.info.number), field.may_be_absent)),
            None => refuse(format!(
                "the database cannot join the table of `{}`; store its key alike in both tables",
                name()
            )),
        }
    }

    fn condition(&mut self, Condition { path, test }: &Condition) -> Attempt<String> {
        let (id, may_be_absent) = self.locate(path)?;
        let column = self.column(id)?;
        let is_string = column.is_text() && !column.field.optional;
        let passes_blank =
            test.passes(&if is_string { Value::Text("".into()) } else { Value::Null });
        let is_clear = !(is_string && may_be_absent) || passes_blank == test.passes(&Value::Null);
        let found = on_values(&column, test, Keeps::JustTheWanted, &mut self.parameters);
        let (Some(found), true) =
            (found, is_clear && self.parameters.values.len() <= MAX_PARAMETERS)
        else {
            return refuse(format!(
                "the database may not compare `{}` with that as Rust does",
                path.join(".")
            ));
        };
        let found = any(&found);
        Ok(match blank(&column, may_be_absent)? {
            None => found,
            Some(blank) if passes_blank => format!("({blank} OR {found})"),
            Some(blank) => format!("(NOT ({blank}) AND {found})"),
        })
    }

    fn comparison(&mut self, how: Comparison, sides: &[Term; 2]) -> Attempt<String> {
        if let [Term::Field(left), Term::Field(right)] = sides {
            let ((left, _), (right, _)) = (self.locate(left)?, self.locate(right)?);
            let sides = [self.column(left)?, self.column(right)?];
            if sides.iter().all(|side| {
                side.field.kind == Kind::Date && !side.field.optional && !side.is_rounded()
            }) {
                return Ok(format!("{} {} {}", sides[0].value(""), how.sql(), sides[1].value("")));
            }
        }
        let [left, right] = self.aligned_sides(sides)?;
        Ok(format!("{left} {} {right}", how.sql()))
    }
}

/// The test for a cell that is read as `None` or as empty text, if there may be one.
pub(super) fn blank(column: &ComparableColumn<'_>, may_be_absent: bool) -> Attempt<Option<String>> {
    let may_be_null =
        may_be_absent || !column.column.not_null && (column.field.optional || column.is_text());
    let is_null = may_be_null.then(|| format!("{} IS NULL", column.name));
    if !column.is_text() {
        return Ok(is_null);
    }
    let Some(text) = column.exact_value() else {
        return refuse(format!(
            "this database may take different texts in `{}` for one",
            column.column.name
        ));
    };
    Ok(Some(
        is_null
            .map_or_else(|| format!("{text} = ''"), |is_null| format!("{is_null} OR {text} = ''")),
    ))
}
