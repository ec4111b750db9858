//! The key of a cross-tab's column.
//!
//! The macro does not know a key's type, so it cannot name it in the type of the totals. The key
//! is boxed with its order and its printing instead.

use crate::value::Value;
use std::{any::Any, cmp::Ordering, fmt, sync::Arc};

/// The keys of one report are all of one type.
#[derive(Clone)]
pub struct AcrossKey(Option<Arc<dyn Erased>>);

struct Typed<K> {
    key: K,
    order: fn(&K, &K) -> Ordering,
    show: fn(&K) -> Value<'static>,
}

trait Erased: Any + Send + Sync {
    fn order(&self, other: &dyn Any) -> Ordering;
    fn value(&self) -> Value<'static>;
}

impl<K: Send + Sync + 'static> Erased for Typed<K> {
    fn order(&self, other: &dyn Any) -> Ordering {
        other
            .downcast_ref::<Self>()
            .map_or(Ordering::Less, |other| (self.order)(&self.key, &other.key))
    }

    fn value(&self) -> Value<'static> {
        (self.show)(&self.key)
    }
}

impl AcrossKey {
    /// That of all the keys after the `top` ones. It is the last in order.
    pub(crate) const OTHERS: Self = Self(None);

    /// `order` and `show` are the same for every key of a report.
    pub fn new<K: Send + Sync + 'static>(
        key: K,
        order: fn(&K, &K) -> Ordering,
        show: fn(&K) -> Value<'static>,
    ) -> Self {
        Self(Some(Arc::new(Typed { key, order, show })))
    }

    /// `None` for "Others".
    pub(crate) fn value(&self) -> Option<Value<'static>> {
        self.0.as_ref().map(|key| key.value())
    }
}

impl Ord for AcrossKey {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Some(own), Some(other)) => own.order(&**other),
            (own, other) => own.is_none().cmp(&other.is_none()),
        }
    }
}

impl PartialOrd for AcrossKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for AcrossKey {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for AcrossKey {}

impl fmt::Debug for AcrossKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}
