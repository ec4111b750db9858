//! Break levels as types, so that the compiler checks them.

use super::{AtGroup, Group, Judged, Report, defaults};
use crate::{
    band::{Out, Values},
    error::Result,
};
use std::{any::Any, cmp::Ordering, marker::PhantomData};

/// The [`Report::Breaks`] of a report without groups.
pub struct NoBreaks;

/// The level inside `L`, as in `Inside<Level3>` for the fourth.
pub struct Inside<L>(PhantomData<L>);

/// The outermost level.
pub type Level1 = Inside<NoBreaks>;
/// The second level.
pub type Level2 = Inside<Level1>;
/// The third level.
pub type Level3 = Inside<Level2>;

/// Holds for a [`Report::Breaks`] that includes the level `L`.
#[diagnostic::on_unimplemented(
    message = "the report has no such break level",
    label = "this level is not within `type Breaks`",
    note = "levels run from `Level1` to the one that `type Breaks` names"
)]
pub trait Reaches<L> {}

#[diagnostic::do_not_recommend]
impl<Outer> Reaches<Level1> for Inside<Outer> {}
#[diagnostic::do_not_recommend]
impl<Outer: Reaches<Inside<L>>, L> Reaches<Inside<Inside<L>>> for Inside<Outer> {}

/// A key as it was when its row arrived.
pub type Remembered = Box<dyn Any + Send>;

/// The break at level `L` of a report.
#[diagnostic::on_unimplemented(
    message = "`{Self}` declares a break level that it does not implement",
    note = "implement `Break<{L}>` for `{Self}`"
)]
#[allow(unused_variables)]
pub trait Break<L>: Report<Breaks: Reaches<L>> {
    /// The break's name and options.
    fn group(&self) -> Group;

    /// Orders two rows by this level's key. Rows that are equal belong to one group.
    fn compare_keys(&self, a: &Self::Row, b: &Self::Row) -> Ordering;

    /// Pushes the row's key, which labels its group.
    fn key(&self, row: &Self::Row, values: &mut Values<'_>);

    /// Runs when a group starts, before its header.
    fn on_sub_header_init(&mut self, at: AtGroup<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// Runs when a group starts, with its first row.
    fn on_sub_header(&mut self, out: &mut Out<'_>, at: AtGroup<'_, Self>) -> Result<()> {
        defaults::header(out, at.label);
        Ok(())
    }

    /// Runs when a group ends, with its last row.
    fn on_sub_total(&mut self, out: &mut Out<'_>, at: AtGroup<'_, Self>) -> Result<()> {
        defaults::subtotal(out, at.label);
        Ok(())
    }

    #[doc(hidden)]
    fn having(&self, at: Judged<'_, Self>) -> bool {
        true
    }

    /// Whether keys are equal just where they print alike. The row only tells their type.
    #[doc(hidden)]
    fn has_plain_key(&self, row: &Self::Row) -> bool {
        false
    }

    /// Where the key is a path, how many steps the two rows share.
    #[doc(hidden)]
    fn shared_steps(&self, a: &Self::Row, b: &Self::Row) -> usize {
        0
    }

    /// `false` only if [`on_sub_header_init`](Self::on_sub_header_init) does nothing.
    #[doc(hidden)]
    const HAS_INIT: bool = true;

    /// Whether the key reads state that handlers change, so that it must not be computed again.
    #[doc(hidden)]
    const REMEMBERS: bool = false;

    /// Computes such a key, and says whether it differs from the open group's.
    #[doc(hidden)]
    fn remember(&self, row: &Self::Row, open: Option<&Remembered>) -> (Remembered, bool) {
        (Box::new(()), false)
    }
}

type Remember<R> = fn(&R, &<R as Report>::Row, Option<&Remembered>) -> (Remembered, bool);
type Init<R> = fn(&mut R, AtGroup<'_, R>) -> Result<()>;
type GroupHandler<R> = fn(&mut R, &mut Out<'_>, AtGroup<'_, R>) -> Result<()>;

/// One level's methods, for choosing the level at run time.
pub struct LevelOps<R: Report> {
    pub(crate) group: Group,
    pub(crate) compare: fn(&R, &R::Row, &R::Row) -> Ordering,
    pub(crate) shared_steps: fn(&R, &R::Row, &R::Row) -> usize,
    pub(crate) key: fn(&R, &R::Row, &mut Values<'_>),
    pub(crate) has_plain_key: fn(&R, &R::Row) -> bool,
    pub(crate) init: Option<Init<R>>,
    pub(crate) header: GroupHandler<R>,
    pub(crate) subtotal: GroupHandler<R>,
    pub(crate) having: fn(&R, Judged<'_, R>) -> bool,
    pub(crate) remember: Option<Remember<R>>,
}

/// Holds for a [`Report::Breaks`] each of whose levels the report implements.
pub trait Levels<R: Report> {
    #[doc(hidden)]
    const COUNT: usize;

    /// The outermost level whose keys differ, from 1 up to `depth`, and how.
    #[doc(hidden)]
    fn difference(report: &R, depth: usize, a: &R::Row, b: &R::Row) -> Option<(usize, Ordering)>;

    /// Outermost first.
    #[doc(hidden)]
    fn list(report: &R) -> Vec<LevelOps<R>>;
}

impl<R: Report> Levels<R> for NoBreaks {
    const COUNT: usize = 0;

    #[inline]
    fn difference(_: &R, _: usize, _: &R::Row, _: &R::Row) -> Option<(usize, Ordering)> {
        None
    }

    fn list(_: &R) -> Vec<LevelOps<R>> {
        Vec::new()
    }
}

impl<R: Break<Self>, Outer: Levels<R>> Levels<R> for Inside<Outer> {
    const COUNT: usize = Outer::COUNT + 1;

    #[inline]
    fn difference(report: &R, depth: usize, a: &R::Row, b: &R::Row) -> Option<(usize, Ordering)> {
        Outer::difference(report, depth, a, b).or_else(|| {
            let order = (Outer::COUNT < depth).then(|| report.compare_keys(a, b))?;
            order.is_ne().then_some((Outer::COUNT + 1, order))
        })
    }

    fn list(report: &R) -> Vec<LevelOps<R>> {
        let mut levels = Outer::list(report);
        levels.push(LevelOps {
            group: report.group(),
            compare: R::compare_keys,
            shared_steps: R::shared_steps,
            key: R::key,
            has_plain_key: R::has_plain_key,
            init: R::HAS_INIT.then_some(R::on_sub_header_init),
            header: R::on_sub_header,
            subtotal: R::on_sub_total,
            having: R::having,
            remember: R::REMEMBERS.then_some(R::remember),
        });
        levels
    }
}
