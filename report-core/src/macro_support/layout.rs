//! The part of a report's layout that the macro knows. As plain data it is quick to compile.

use crate::{
    band::Column,
    query::{Code, Direction, Segment},
    report::{Derived, Layout},
    value::Mask,
};

/// See the [`Layout`] fields of the same names.
pub struct StaticLayout {
    pub columns: &'static [StaticColumn],
    pub derived: &'static [(usize, Derived)],
    pub index: &'static [StaticKey],
    pub sorted: bool,
    pub looks_ahead: bool,
    pub look_ahead_depth: usize,
    pub pages_read_rows: bool,
    pub pages_read_groups: bool,
    pub top_reads_page: bool,
    pub order_reads_state: bool,
    pub values_read_state: bool,
    pub has_page_title: bool,
}

pub struct StaticColumn {
    pub name: &'static str,
    pub mask: StaticMask,
    /// For a total that is not in its column's unit.
    pub total_mask: StaticMask,
    pub total: ColumnTotal,
}

#[derive(Clone, Copy)]
pub enum StaticMask {
    None,
    Source(&'static str),
    Quotient,
}

pub enum ColumnTotal {
    None,
    Sum(usize),
    Other(usize),
}

pub enum StaticKey {
    Field(&'static [&'static str], Direction),
    Computed(&'static str),
}

pub(super) fn segments(keys: &[StaticKey]) -> Vec<Segment> {
    let segment = |key: &StaticKey| match *key {
        StaticKey::Field(path, direction) => Segment::Field(path.to_vec(), direction),
        StaticKey::Computed(name) => Segment::Computed(name),
    };
    keys.iter().map(segment).collect()
}

impl StaticLayout {
    pub fn layout(&self, constraints: Vec<Code>) -> Layout {
        Layout {
            columns: self.columns.iter().map(StaticColumn::column).collect(),
            derived: self.derived.to_vec(),
            index: Some(segments(self.index)),
            constraints,
            sorted: self.sorted,
            looks_ahead: self.looks_ahead,
            look_ahead_depth: self.look_ahead_depth,
            pages_read_rows: self.pages_read_rows,
            pages_read_groups: self.pages_read_groups,
            top_reads_page: self.top_reads_page,
            order_reads_state: self.order_reads_state,
            values_read_state: self.values_read_state,
            has_page_title: self.has_page_title,
            ..Layout::default()
        }
    }
}

impl StaticColumn {
    fn column(&self) -> Column {
        let Self { name, mask, total_mask, total } = self;
        let parsed = |mask: &StaticMask| match mask {
            StaticMask::None => None,
            StaticMask::Source(source) => Some(Mask::checked(source)),
            StaticMask::Quotient => Some(Mask::for_quotient()),
        };
        Column {
            mask: parsed(mask),
            total_mask: parsed(total_mask),
            total: match total {
                ColumnTotal::None => None,
                ColumnTotal::Sum(number) | ColumnTotal::Other(number) => Some(*number),
            },
            is_sum: matches!(total, ColumnTotal::Sum(_)),
            ..Column::new(name)
        }
    }
}
