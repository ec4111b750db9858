//! The comparisons that the macros emit for an index's keys.

use std::{borrow::Cow, cmp::Ordering, rc::Rc, sync::Arc};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a key, because it has no total order",
    label = "cannot be ordered",
    note = "derive `Ord` for it, use `Decimal` in place of a float, \
            or compute a key with `{{ key: |row| ... }}`"
)]
pub trait Key {
    fn order(&self, other: &Self) -> Ordering;
}

#[diagnostic::do_not_recommend]
impl<T: Ord + ?Sized> Key for T {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not text",
    label = "`ignore_case` and `collate` need text",
    note = "remove the option, or compute a text key with `{{ key: |row| ... }}`"
)]
pub trait TextKey {
    /// `room` holds the text of a `char`.
    fn text<'a>(&'a self, room: &'a mut [u8; 4]) -> Option<&'a str>;
}

macro_rules! text_keys {
    ($(impl$(<$inner:ident>)? for $type:ty: |$key:ident, $room:pat_param| $text:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl$(<$inner: TextKey + ?Sized>)? TextKey for $type {
            #[inline]
            fn text<'a>(&'a self, $room: &'a mut [u8; 4]) -> Option<&'a str> {
                let $key = self;
                $text
            }
        }
    )+};
}

text_keys! {
    impl for str: |key, _| Some(key);
    impl for String: |key, _| Some(key);
    impl for Cow<'_, str>: |key, _| Some(key);
    impl for char: |key, room| Some(key.encode_utf8(room));
    impl<T> for &T: |key, room| T::text(key, room);
    impl<T> for Box<T>: |key, room| T::text(key, room);
    impl<T> for Rc<T>: |key, room| T::text(key, room);
    impl<T> for Arc<T>: |key, room| T::text(key, room);
}

#[diagnostic::do_not_recommend]
impl<T: TextKey> TextKey for Option<T> {
    fn text<'a>(&'a self, room: &'a mut [u8; 4]) -> Option<&'a str> {
        self.as_ref()?.text(room)
    }
}

#[inline]
pub fn plain<K: Key + ?Sized>(a: &K, b: &K) -> Ordering {
    a.order(b)
}

/// How many steps two paths share, and their order. A path comes before those that go on from it.
#[inline]
pub fn along_paths<T>(
    a: impl IntoIterator<Item = T>,
    b: impl IntoIterator<Item = T>,
    order: impl Fn(&T, &T) -> Ordering,
) -> (usize, Ordering) {
    let (mut a, mut b, mut shared) = (a.into_iter(), b.into_iter(), 0);
    loop {
        match (a.next(), b.next()) {
            (Some(a), Some(b)) => match order(&a, &b) {
                Ordering::Equal => shared += 1,
                unequal => return (shared, unequal),
            },
            (a, b) => return (shared, a.is_some().cmp(&b.is_some())),
        }
    }
}

pub fn ignoring_case<K: TextKey + ?Sized>(a: &K, b: &K) -> Ordering {
    // By way of upper case, so that `ß` meets `SS` and the two small sigmas meet.
    fn folded(text: &str) -> impl Iterator<Item = char> {
        text.chars()
            .flat_map(char::to_lowercase)
            .flat_map(char::to_uppercase)
            .flat_map(char::to_lowercase)
    }
    fn lowered(text: &str) -> impl Iterator<Item = u8> {
        text.bytes().map(|byte| byte.to_ascii_lowercase())
    }
    as_text(a, b, |a, b| {
        if a.is_ascii() && b.is_ascii() {
            lowered(a).cmp(lowered(b))
        } else {
            folded(a).cmp(folded(b))
        }
    })
}

fn as_text<K: TextKey + ?Sized>(a: &K, b: &K, order: impl Fn(&str, &str) -> Ordering) -> Ordering {
    match (a.text(&mut [0; 4]), b.text(&mut [0; 4])) {
        (Some(a), Some(b)) => order(a, b),
        (a, b) => a.is_some().cmp(&b.is_some()),
    }
}

/// A language's order, loaded on first use.
#[cfg(feature = "collation")]
pub struct Collation {
    language: &'static str,
    ignore_case: bool,
    collator: std::sync::OnceLock<Option<icu_collator::CollatorBorrowed<'static>>>,
}

#[cfg(feature = "collation")]
impl Collation {
    pub const fn new(language: &'static str, ignore_case: bool) -> Self {
        Self { language, ignore_case, collator: std::sync::OnceLock::new() }
    }

    /// A language without rules of its own gets Unicode's common order.
    pub fn order<K: TextKey + ?Sized>(&self, a: &K, b: &K) -> Ordering {
        use icu_collator::{Collator, options};
        let collator = self.collator.get_or_init(|| {
            let locale = icu_locale_core::Locale::try_from_str(self.language);
            let mut options = options::CollatorOptions::default();
            options.strength = self.ignore_case.then_some(options::Strength::Secondary);
            Collator::try_new(locale.map(Into::into).unwrap_or_default(), options).ok()
        });
        as_text(a, b, |a, b| match collator {
            Some(collator) if self.ignore_case => collator.compare(a, b),
            // Texts that differ stay apart, so that collating never merges two groups.
            Some(collator) => collator.compare(a, b).then_with(|| a.cmp(b)),
            None => a.cmp(b),
        })
    }
}

#[cfg(feature = "collation")]
#[doc(hidden)]
#[macro_export]
macro_rules! __collate {
    ($missing:tt $($order:tt)*) => { $($order)* };
}

#[cfg(not(feature = "collation"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __collate {
    ($missing:tt $($order:tt)*) => {
        $missing
    };
}
