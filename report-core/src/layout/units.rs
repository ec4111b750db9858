//! The units of layout. All are whole numbers, so the same input gives the same page anywhere.

use crate::style::size::Distance;
use std::{
    iter::Sum,
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
};

/// A height, a type size or a place on the page, in tenths of a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Decipoints(pub i64);

/// A width in thousandths of the type size, as fonts give it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EmWidth(pub i64);

/// A distance along a line, in ten-thousandths of a point. That is an [`EmWidth`] times a type size
/// in [`Decipoints`], so text is measured without rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(pub i64);

const LENGTHS_PER_DECIPOINT: i64 = 1000;

impl Decipoints {
    /// A line of text output, at a typewriter's six to the inch.
    pub const TEXT_LINE: Self = Self(120);

    /// Rounds towards zero.
    pub fn from_points(points: f32) -> Self {
        Self((points * 10.0) as i64)
    }

    pub fn points(self) -> f32 {
        self.0 as f32 / 10.0
    }

    /// The least multiple of `step` that is at least this.
    pub fn rounded_up_to(self, step: Self) -> Self {
        step * ((self + step - Self(1)) / step)
    }
}

impl Length {
    /// A character of text output, at a typewriter's ten to the inch.
    pub const CHARACTER: Self = Self(72_000);

    #[inline(always)]
    pub fn of_characters(count: usize) -> Self {
        Self::CHARACTER * count as i64
    }

    /// The whole characters of text output in it.
    #[inline(always)]
    pub fn characters(self) -> usize {
        self.0.max(0) as usize / Self::CHARACTER.0 as usize
    }

    /// Rounds towards zero.
    #[inline(always)]
    pub fn decipoints(self) -> Decipoints {
        Decipoints(self.0 / LENGTHS_PER_DECIPOINT)
    }

    /// This length times `above / below`, where the product alone might overflow.
    pub fn scaled(self, above: Self, below: Self) -> Self {
        Self((i128::from(self.0) * i128::from(above.0) / i128::from(below.0.max(1))) as i64)
    }

    /// The largest size at which text of that width fits in this length.
    pub fn size_for(self, text: EmWidth) -> Decipoints {
        Decipoints(self.0 / text.0.max(1))
    }
}

impl From<Decipoints> for Length {
    #[inline(always)]
    fn from(length: Decipoints) -> Self {
        Self(length.0 * LENGTHS_PER_DECIPOINT)
    }
}

impl From<Distance> for Decipoints {
    fn from(distance: Distance) -> Self {
        Self((distance.0 * 10.0).round() as i64)
    }
}

impl From<Distance> for Length {
    fn from(distance: Distance) -> Self {
        Decipoints::from(distance).into()
    }
}

impl EmWidth {
    #[inline(always)]
    pub fn at(self, size: Decipoints) -> Length {
        Length(self.0 * size.0)
    }
}

macro_rules! arithmetic {
    ($($unit:ident),+) => {$(
        impl $unit {
            pub const ZERO: Self = Self(0);
        }

        arithmetic!(@ $unit: Add add, Self => Self, |a, b| Self(a.0 + b.0));
        arithmetic!(@ $unit: Sub sub, Self => Self, |a, b| Self(a.0 - b.0));
        arithmetic!(@ $unit: Mul mul, i64 => Self, |a, b| Self(a.0 * b));
        arithmetic!(@ $unit: Div div, i64 => Self, |a, b| Self(a.0 / b));
        // How many whole times one fits in the other.
        arithmetic!(@ $unit: Div div, Self => i64, |a, b| a.0 / b.0.max(1));

        impl Neg for $unit {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl AddAssign for $unit {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $unit {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Sum for $unit {
            fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
                parts.fold(Self::ZERO, Add::add)
            }
        }
    )+};
    (@ $unit:ident: $operator:ident $method:ident, $other:ty => $output:ty, |$a:ident, $b:ident| $result:expr) => {
        impl $operator<$other> for $unit {
            type Output = $output;

            #[inline(always)]
            fn $method(self, $b: $other) -> $output {
                let $a = self;
                $result
            }
        }
    };
}

arithmetic!(Decipoints, EmWidth, Length);
