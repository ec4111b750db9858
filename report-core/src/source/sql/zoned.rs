//! Tests on PostgreSQL's `timestamptz`.
//!
//! The column holds instants, and the field holds what the session's clock showed at them. A test
//! on the converted column could use no index and rule out no partition. So the server is asked
//! which instants the tested values stand for, and the bare column is compared with those.

use super::{SchemaLookup, condition::Parameters};
use crate::{
    error::Result,
    query::{Comparison, Test},
    value::Value,
};
use itertools::Itertools;
use jiff::civil::DateTime;

/// The earliest and the latest instant for each clock time, in UTC. They differ only where the
/// clock shows that time twice or skips it. PostgreSQL then picks the later one, and the earlier
/// has the zone's offset on the other side of the change, which 26 hours always reach.
const INSTANTS: &str = "
    SELECT CASE WHEN picked::timestamp != clock THEN least(picked, by_later_offset)
                WHEN by_earlier_offset::timestamp = clock THEN by_earlier_offset
                ELSE picked END AT TIME ZONE 'UTC',
           picked AT TIME ZONE 'UTC'
    FROM (SELECT clock, clock::timestamptz AS picked,
                 (clock - interval '26h')::timestamptz + interval '26h' AS by_earlier_offset,
                 (clock + interval '26h')::timestamptz - interval '26h' AS by_later_offset
          FROM unnest($1::timestamp[]) AS clock) AS candidates";

/// A condition that every row meets whose value passes `test`. `None` where there is none that
/// an index could serve.
pub(super) fn condition(
    column: &str,
    test: &Test,
    bound: &mut Parameters,
    lookup: &mut dyn SchemaLookup,
) -> Result<Option<String>> {
    use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let how = match test {
        Test::In(_) => Equal,
        Test::Compare(NotEqual, _) => return Ok(None),
        Test::Compare(how, _) => *how,
    };
    let clocks = test.values().iter().filter(|value| **value != Value::Null).map(clock_time);
    let Some(clocks) = clocks.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let Some(instants) = instants(&clocks, lookup)? else { return Ok(None) };
    let mut bind =
        |instant: DateTime| bound.bind(Value::Text(format!("{instant}+00").into()), "timestamptz");
    let (how, limit) = match (how, &instants[..]) {
        (Equal, [_, ..]) => {
            let places: Option<Vec<_>> =
                instants.iter().flatten().copied().unique().map(bind).collect();
            return Ok(places.map(|places| format!("{column} IN ({})", places.join(", "))));
        }
        (Greater | GreaterOrEqual, [[earliest, _]]) => (how, earliest),
        // The value was cut to microseconds, so a cell that equals the limit is less than it.
        (Less, [[_, latest]]) if clocks[0].nanosecond() != 0 => (LessOrEqual, latest),
        (Less | LessOrEqual, [[_, latest]]) => (how, latest),
        _ => return Ok(None),
    };
    Ok(bind(*limit).map(|limit| format!("{column} {} {limit}", how.sql())))
}

/// `None` for a year that PostgreSQL spells in another way.
fn clock_time(value: &Value<'_>) -> Option<DateTime> {
    match value {
        Value::DateTime(at) if at.year() >= 1 => Some(*at),
        _ => None,
    }
}

fn instants(
    clocks: &[DateTime],
    lookup: &mut dyn SchemaLookup,
) -> Result<Option<Vec<[DateTime; 2]>>> {
    let list = clocks.iter().map(|clock| format!("{clock:.6}")).join(",");
    let rows = lookup.rows(INSTANTS, &[Value::Text(format!("{{{list}}}").into())])?;
    let pair = |row: &Vec<_>| Some([clock_time(row.first()?)?, clock_time(row.last()?)?]);
    Ok(rows.iter().map(pair).collect())
}
