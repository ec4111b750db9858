//! The keys and options whose values may be written in more than one way.

use super::input::IntoInput;
use crate::{
    Image, Locale, Mask, Paper, Text,
    error::{Error, Result},
};
use rust_decimal::{Decimal, prelude::ToPrimitive};

/// `None` for an `Option` that is, and for empty text.
pub fn optional_text<How>(text: &impl Text<How>) -> Option<String> {
    let mut written = String::new();
    text.append_to(&mut written);
    Some(written).filter(|text| !text.is_empty())
}

pub fn optional_image(image: impl Into<Option<Image>>) -> Option<Image> {
    image.into()
}

#[diagnostic::on_unimplemented(
    message = "a mask is a string literal or a `Mask`, and this is `{Self}`",
    label = "is no `Mask`",
    note = "for text that is known only at run time, write `Mask::new(text)?`"
)]
pub trait ChosenMask {
    fn to_mask(&self) -> Mask;
}

#[diagnostic::do_not_recommend]
impl ChosenMask for Mask {
    fn to_mask(&self) -> Mask {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl ChosenMask for &Mask {
    fn to_mask(&self) -> Mask {
        Mask::clone(self)
    }
}

/// What a `locale` or a `paper` may be given as.
#[diagnostic::on_unimplemented(
    message = "this is `{Self}`, where a `{Setting}` or its name is needed",
    label = "is neither",
    note = "give a `{Setting}`, text such as \"de-CH\" or \"a4\", or an `Option` of either"
)]
pub trait Named<Setting> {
    fn to_setting(&self) -> Result<Option<Setting>>;
}

macro_rules! named {
    ($($setting:ty),+) => {$(
        named!($setting: $setting, |own| Ok(Some(Clone::clone(own))));
        named!($setting: str, |name| name.parse().map(Some));
        named!($setting: String, |name| name.parse().map(Some));
    )+};
    ($setting:ty: $given:ty, |$it:ident| $value:expr) => {
        #[diagnostic::do_not_recommend]
        impl Named<$setting> for $given {
            fn to_setting(&self) -> Result<Option<$setting>> {
                let $it = self;
                $value
            }
        }
    };
}

named!(Locale, Paper);

#[diagnostic::do_not_recommend]
impl<T: Named<Setting> + ?Sized, Setting> Named<Setting> for &T {
    fn to_setting(&self) -> Result<Option<Setting>> {
        T::to_setting(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Named<Setting>, Setting> Named<Setting> for Option<T> {
    fn to_setting(&self) -> Result<Option<Setting>> {
        self.as_ref().map_or(Ok(None), T::to_setting)
    }
}

/// The value of a column's `bar`.
pub fn full_bar<How>(value: &impl IntoInput<Decimal, How>) -> Result<Option<f64>> {
    Ok(value.to_input()?.and_then(|full| full.to_f64()))
}

#[cold]
pub fn empty_path() -> Error {
    Error::usage(
        "a row has an empty `path`, so its handler has no `at.key`; print `at.label`, or give it a step",
    )
}
