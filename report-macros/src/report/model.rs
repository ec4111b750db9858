//! A report with its names resolved.

use crate::{
    index::{Getter, Key},
    syntax::Closure,
    value::MaskOption,
};
use proc_macro2::{Ident, TokenStream};

pub struct Report {
    pub item: syn::ItemStruct,
    pub parameters: Vec<Parameter>,
    pub row: TokenStream,
    pub is_sorted: bool,
    pub breaks: Vec<Break>,
    /// The index's keys after the breaks.
    pub inner_keys: Vec<Key>,
    pub across: Option<Across>,
    pub constraints: Vec<Closure>,
    /// The columns, and then the totals that have none.
    pub figures: Vec<ColumnOrTotal>,
    /// Fields of the `Layout`, with their expressions.
    pub settings: Vec<(Ident, TokenStream)>,
    pub handlers: Vec<(Event, Closure)>,
}

pub struct Parameter {
    pub name: Ident,
    pub ty: syn::Type,
    pub help: String,
}

pub struct Break {
    pub key: Key,
    pub mask: Option<MaskOption>,
    /// Fields of the `Group`, with their expressions.
    pub flags: Vec<(Ident, TokenStream)>,
    pub order: Option<GroupOrder>,
    pub having: Option<Closure>,
    pub handlers: Vec<(GroupEvent, Closure)>,
}

pub struct Across {
    pub key: Key,
    /// Indexes [`Report::figures`].
    pub columns: std::ops::Range<usize>,
    pub mask: Option<MaskOption>,
    /// An expression for an `Option<String>`.
    pub title: Option<TokenStream>,
    pub keys: Option<TokenStream>,
    pub order: Option<GroupOrder>,
}

pub struct GroupOrder {
    /// Indexes [`Report::figures`].
    pub total: usize,
    /// Where the total is named.
    pub span: proc_macro2::Span,
    pub down: bool,
    pub top: Option<TokenStream>,
}

/// A column, a total, or both. Its place in [`Report::figures`] is its total's number.
pub struct ColumnOrTotal {
    pub name: Ident,
    pub computation: Computation,
    pub round: Option<TokenStream>,
    pub column: Option<Column>,
}

pub enum Computation {
    Value {
        getter: Getter,
        when: Option<Closure>,
        total: Option<Aggregate>,
    },
    /// A sum whose cells show it so far, within the group of this level or the report.
    Running {
        getter: Getter,
        when: Option<Closure>,
        level: usize,
        opening: Option<Getter>,
    },
    /// From the totals of a scope.
    OfTotals(Closure),
    /// Of two other figures.
    Ratio(usize, usize),
    /// Another figure's share of its whole at a level.
    Share {
        of: usize,
        level: usize,
    },
    /// Holds the error, which stands for its accessor's type so that no other follows.
    Broken(TokenStream),
}

pub struct Aggregate {
    pub ty: TokenStream,
    pub class: Class,
    /// Where `ty` and `class` are those of each part of a `By`.
    pub split: Option<Split>,
}

pub struct Split {
    /// The user's path to `By`.
    pub path: TokenStream,
    pub key_type: TokenStream,
    pub key: Getter,
}

pub enum Class {
    Sum,
    Average,
    Weighted(Getter),
    Count,
    CountDistinct,
    Other,
}

#[derive(Default)]
pub struct Column {
    /// Fields of the run-time `Column`, with their expressions.
    pub settings: Vec<(Ident, TokenStream)>,
    pub mask: Option<MaskOption>,
    pub style: Option<ColumnStyle>,
    pub link: Option<Closure>,
    pub below: Option<Closure>,
    /// The option's token, if the column repeats for each key of a cross-tab.
    pub across: Option<Ident>,
}

pub enum ColumnStyle {
    OfRow(Closure),
    /// An expression that does not read the row.
    Fixed(TokenStream),
}

impl ColumnOrTotal {
    /// Whether `at.totals` has an accessor for it.
    pub fn is_total(&self) -> bool {
        !matches!(
            self.computation,
            Computation::Value { total: None, .. } | Computation::Share { .. }
        )
    }

    pub fn split(&self) -> Option<&Split> {
        match &self.computation {
            Computation::Value { total: Some(total), .. } => total.split.as_ref(),
            _ => None,
        }
    }

    /// How a row's value is got, and the test that it has one.
    pub fn source(&self) -> Option<(&Getter, Option<&Closure>)> {
        match &self.computation {
            Computation::Value { getter, when, .. } | Computation::Running { getter, when, .. } => {
                Some((getter, when.as_ref()))
            }
            _ => None,
        }
    }

    pub fn is_balance(&self) -> bool {
        matches!(self.computation, Computation::Running { opening: Some(_), .. })
    }

    pub fn is_unmasked_average(&self) -> bool {
        let Computation::Value { total: Some(Aggregate { class, split: None, .. }), .. } =
            &self.computation
        else {
            return false;
        };
        matches!(class, Class::Average | Class::Weighted(_))
            && self.column.as_ref().is_some_and(|column| column.mask.is_none())
    }

    pub fn is_sum(&self) -> bool {
        matches!(
            self.computation,
            Computation::Value {
                total: Some(Aggregate { class: Class::Sum, split: None, .. }),
                ..
            } | Computation::Running { opening: None, .. }
        )
    }
}

macro_rules! events {
    ($name:ident: $count:literal { $($variant:ident $method:literal,)+ }) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $($variant),+
        }

        impl $name {
            pub const ALL: [Self; $count] = [$(Self::$variant),+];

            pub fn method(self) -> &'static str {
                match self {
                    $(Self::$variant => $method),+
                }
            }
        }
    };
}

events!(Event: 18 {
    StartingMainReport "on_starting_main_report",
    StartingReport "on_starting_report",
    Selection "on_selection",
    Body "on_body",
    Total "on_total",
    NoData "on_no_data",
    EndingReport "on_ending_report",
    EndingMainReport "on_ending_main_report",
    PageTop "on_page_top",
    ReportHeader "on_report_header",
    PageHeader "on_page_header",
    PageTitle "on_page_title",
    BroughtForward "on_brought_forward",
    CarriedForward "on_carried_forward",
    PageTotal "on_page_total",
    PageFooter "on_page_footer",
    ReportFooter "on_report_footer",
    PageBottom "on_page_bottom",
});

events!(GroupEvent: 3 {
    Init "on_sub_header_init",
    Header "on_sub_header",
    SubTotal "on_sub_total",
});

impl Event {
    pub fn is_hook(self) -> bool {
        matches!(
            self,
            Self::StartingMainReport
                | Self::StartingReport
                | Self::EndingReport
                | Self::EndingMainReport
        )
    }

    pub fn is_page_section(self) -> bool {
        !self.is_hook()
            && !matches!(self, Self::Selection | Self::Body | Self::Total | Self::NoData)
    }

    pub fn signature(self) -> &'static str {
        match self {
            _ if self.is_hook() => "||",
            Self::Selection => "|row|",
            Self::NoData => "|out|",
            _ => "|out, at|",
        }
    }
}

impl GroupEvent {
    pub fn signature(self) -> &'static str {
        if self == Self::Init { "|at|" } else { "|out, at|" }
    }
}
