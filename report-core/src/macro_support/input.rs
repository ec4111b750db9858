//! From a column's value to an aggregate's input.

use crate::{
    error::{Error, ErrorKind, Result},
    value::{ToValue, Value, decimal},
};
use rust_decimal::Decimal;
use std::{borrow::Cow, marker::PhantomData};

/// The compiler infers `How`, which keeps the impls apart.
#[diagnostic::on_unimplemented(
    message = "this needs `{Input}`, and the value is `{Self}`",
    label = "cannot be totalled this way",
    note = "`Sum`, `Avg`, `round`, `running`, `formula` and `weight` take numbers; \
            `Min::<T>` and its kin take a `T`; `Count` takes anything; a `By` needs `by: |row| key`"
)]
pub trait IntoInput<Input, How> {
    fn to_input(&self) -> Result<Option<Input>>;
}

pub struct Same;
pub struct Converted;
pub struct Optional<How>(PhantomData<How>);
pub struct Borrowed<How>(PhantomData<How>);

#[diagnostic::do_not_recommend]
impl<T: Clone> IntoInput<T, Same> for T {
    #[inline]
    fn to_input(&self) -> Result<Option<T>> {
        Ok(Some(self.clone()))
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoInput<Input, How>, Input, How> IntoInput<Input, Optional<How>> for Option<T> {
    #[inline]
    fn to_input(&self) -> Result<Option<Input>> {
        self.as_ref().map_or(Ok(None), T::to_input)
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoInput<Input, How> + ?Sized, Input, How> IntoInput<Input, Borrowed<How>> for &T {
    #[inline]
    fn to_input(&self) -> Result<Option<Input>> {
        T::to_input(self)
    }
}

macro_rules! converted {
    ($($type:ty),+ => $input:ty, |$it:ident| $convert:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoInput<$input, Converted> for $type {
            #[inline]
            fn to_input(&self) -> Result<Option<$input>> {
                let $it = self;
                $convert.map(Some)
            }
        }
    )+};
}

converted!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => Decimal, |n| Ok(Decimal::from(*n)));
converted!(u128, i128, f32, f64 => Decimal, |n| exactly(&n.to_value()));
converted!(str, Cow<'_, str> => String, |text| Ok(text.to_string()));

fn exactly(number: &Value<'_>) -> Result<Decimal> {
    // A tiny float, such as what is left of 0.1 + 0.2 - 0.3, has more places than a decimal.
    let rounded = || match number {
        Value::Float(tiny) => decimal::parse(&format!("{tiny:.28}")),
        _ => None,
    };
    number.as_decimal().or_else(rounded).ok_or_else(|| {
        Error::new(ErrorKind::Total, format_args!("{number} is not a number of at most 28 digits"))
    })
}
