use report_core::{Break, Error, Group, Level1, Level2, Values, prelude::*};
use std::cmp::Ordering;

macro_rules! report_with {
    ($name:ident, $innermost:ty) => {
        struct $name;

        impl Report for $name {
            type Row = u8;
            type Totals = ();
            type Breaks = $innermost;

            fn read(&self, _: &u8, _: &mut Values<'_>) -> Result<(), Error> {
                Ok(())
            }
        }
    };
}

macro_rules! methods {
    () => {
        fn group(&self) -> Group {
            Group::new("n")
        }

        fn compare_keys(&self, a: &u8, b: &u8) -> Ordering {
            a.cmp(b)
        }

        fn key(&self, _: &u8, _: &mut Values<'_>) {}
    };
}

report_with!(OneTooMany, Level1);

impl Break<Level1> for OneTooMany {
    methods!();
}

impl Break<Level2> for OneTooMany {
    methods!();
}

report_with!(OneTooFew, Level2);

impl Break<Level1> for OneTooFew {
    methods!();
}

fn main() {}
