//! The keys of a cross-tab, which decide its columns.
//!
//! Listed keys that need no ranking are known at the start, and rows then stream. Any others come
//! from the report's totals, for which it looks ahead.

use crate::{
    band::Grid,
    error::{Error, ErrorKind, Result},
    query::Direction,
    report::{Across, GroupOrder},
    totals::{AcrossKey, Totals},
    value::{Locale, Value},
};
use itertools::Itertools;
use std::collections::BTreeSet;

/// The most columns that the keys may give.
const MAX_COLUMNS: usize = 1000;

pub(crate) struct CrossTab {
    declared: Across,
    listed: Option<BTreeSet<AcrossKey>>,
    /// The keys that have columns of their own, where some have been merged into "Others".
    top: Option<BTreeSet<AcrossKey>>,
}

impl CrossTab {
    pub fn new(declared: Across) -> Result<Self> {
        let listed: Option<BTreeSet<_>> =
            declared.keys.as_ref().map(|keys| keys.iter().cloned().collect());
        if listed.as_ref().map(BTreeSet::len) != declared.keys.as_ref().map(Vec::len) {
            return Err(Error::usage(format!(
                "the `keys` of `{}` have one key twice",
                declared.name
            )));
        }
        Ok(Self { declared, listed, top: None })
    }

    pub fn needs_totals(&self) -> bool {
        self.listed.is_none() || self.declared.order_by.is_some()
    }

    /// All files of a burst have the same columns, so those must tell nothing of the rows.
    pub fn check_for_burst(&self) -> Result<()> {
        if !self.needs_totals() {
            return Ok(());
        }
        Err(Error::usage(format!(
            "in a burst, the columns of `{}` would show each file the keys of the others; give it \
             `keys` and no `order_by`, or print the cross-tab as a child report",
            self.declared.name
        )))
    }

    pub fn has_others(&self) -> bool {
        self.top.is_some()
    }

    /// Turns a row's key into that of its column.
    pub fn place(&self, key: &mut AcrossKey) -> Result<()> {
        if self.listed.as_ref().is_some_and(|listed| !listed.contains(key)) {
            let (name, key) = (self.declared.name, key.value().unwrap_or_default());
            let fault = format!(
                "a row has the `{name}` `{key:.80}`, which is not among its `keys`; add it, or `constrain` the rows"
            );
            return Err(Error::new(ErrorKind::Total, fault));
        }
        if self.top.as_ref().is_some_and(|top| !top.contains(key)) {
            *key = AcrossKey::OTHERS;
        }
        Ok(())
    }

    /// The same for the keys of some rows' totals.
    pub fn place_parts<T: Totals>(&self, totals: &mut T) -> Result<()> {
        let Some(parts) =
            totals.across_mut().filter(|_| self.listed.is_some() || self.has_others())
        else {
            return Ok(());
        };
        for (key, part) in std::mem::take(parts).parts() {
            let mut key = key.clone();
            self.place(&mut key)?;
            parts.update(&key, |placed| placed.merge(part))?;
        }
        Ok(())
    }

    /// Settles the keys from the report's totals, and gives the grid their columns.
    pub fn add_columns<T: Totals>(
        &mut self,
        all: &T,
        grid: &mut Grid,
        locale: &Locale,
    ) -> Result<()> {
        let found =
            || all.across().into_iter().flat_map(|split| split.parts().keys().cloned()).collect();
        let mut keys: Vec<_> = self.declared.keys.clone().unwrap_or_else(found);
        if let Some(GroupOrder { total, direction, top }) = self.declared.order_by {
            let total = |key: &AcrossKey| {
                all.across()
                    .and_then(|split| split.parts().get(key))
                    .map_or(Value::Null, |part| part.value(total))
            };
            keys.sort_by(|a, b| {
                if direction == Direction::Down {
                    total(b).compare(&total(a))
                } else {
                    total(a).compare(&total(b))
                }
            });
            if let Some(top) = top.filter(|top| *top < keys.len()) {
                keys.truncate(top);
                self.top = Some(keys.iter().cloned().collect());
                keys.push(AcrossKey::OTHERS);
            }
        }
        let Across { name, columns, title, mask, .. } = &self.declared;
        let count = keys.len() * columns.len();
        if count > MAX_COLUMNS {
            let fault = format!(
                "the {} keys of `{name}` give {count} columns, and a cross-tab has {MAX_COLUMNS} at most; use a coarser key, or `top`",
                keys.len()
            );
            return Err(Error::usage(fault));
        }
        let label = |key: &AcrossKey| match key.value().map(|key| key.format(mask.as_ref(), locale))
        {
            None => locale.words.others.clone(),
            Some(label) if label.trim().is_empty() => locale.words.none.clone(),
            Some(label) => label,
        };
        let labelled = keys.iter().map(|key| (key.clone(), label(key))).collect_vec();
        // Such columns would be taken for one key's, as when each day of a month is a key.
        if let Some(((_, label), _)) = labelled
            .iter()
            .tuple_windows()
            .find(|(a, b)| a.1 == b.1 && b.0 != AcrossKey::OTHERS && mask.is_some())
        {
            let fault = format!(
                "two keys of `{name}` have the label `{label:.80}`; give it a `key` closure that keeps only what the label shows"
            );
            return Err(Error::usage(fault));
        }
        grid.repeat_across(columns.clone(), &labelled, title.as_ref());
        Ok(())
    }
}
