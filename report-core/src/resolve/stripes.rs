//! Telling every second row of a run of rows.

use crate::band::{Band, LineKind, Role};

#[derive(Default)]
pub(super) struct Stripes {
    /// The length of the run so far.
    rows: u64,
    /// The role and level of the last band that printed anything.
    last: Option<(Role, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    None,
    Detail,
    /// A subtotal that is all its group prints, as in a summary.
    LoneSubTotal,
}

pub(super) struct CountedRow {
    pub kind: RowKind,
    pub is_even: bool,
}

impl Stripes {
    /// Called once for each band, in order. Page sections neither count nor end a run.
    #[inline]
    pub fn count(&mut self, band: &Band) -> CountedRow {
        if band.lines.is_empty() || matches!(band.role, Role::Section(_)) {
            return CountedRow { kind: RowKind::None, is_even: false };
        }
        let last = self.last.replace((band.role, band.rank()));
        let group_was_silent = || match last {
            Some((Role::Header, level)) => level < band.rank(),
            Some((Role::SubTotal, level)) => level <= band.rank(),
            other => other.is_none(),
        };
        let kind = match band.role {
            Role::SubTotal if band.closes && band.grid.is_main() && group_was_silent() => {
                RowKind::LoneSubTotal
            }
            _ if band.lines.iter().any(|line| line.kind == LineKind::Detail) => RowKind::Detail,
            _ => RowKind::None,
        };
        self.rows = if kind == RowKind::None { 0 } else { self.rows + 1 };
        CountedRow { kind, is_even: self.rows > 0 && self.rows.is_multiple_of(2) }
    }
}
