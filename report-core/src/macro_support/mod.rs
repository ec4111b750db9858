//! What the macros' expansions call. None of it is for use by hand, and it changes freely.

#[cfg(any(feature = "chrono", feature = "time", feature = "uuid"))]
mod foreign;
mod handler;
mod input;
mod layout;
mod masks;
mod parameter;
pub mod partial;
mod probe;
mod settings;
pub mod terms;
pub mod totals;
mod walk;

pub use crate::{
    band::picture::Picture,
    query::{Comparison, Direction},
    record::{Cells, support as record},
    report::{
        Across, Derived, GroupOrder, HandlerUse, HeaderReads, Judged, Remembered,
        parameter::Parameter,
    },
    sort::key,
    spool::Codec,
    totals::WeightedAvg,
};
pub use handler::{Done, Ending, Owning, call, handle, remember, selected};
pub use layout::{ColumnTotal, StaticColumn, StaticKey, StaticLayout, StaticMask};
pub use masks::ranks;
pub use parameter::TypeProbe;
pub use probe::{DebugOrBlank, DebugOrRefuse, Probe, Refuse, Show};
pub use settings::{ChosenMask, Named, empty_path, full_bar, optional_image, optional_text};
pub use walk::{walk, walk_kind};

/// The traits behind the calls whose meaning depends on what a user's type implements. The
/// macros call a method on a run of `&`s, and the impl behind the most of them that applies wins.
/// Each trait is exported without its name, so that it hides none of the user's.
pub mod probes {
    pub use super::{
        handler::tiers::*,
        masks::tiers::*,
        parameter::tiers::*,
        partial::MayBeMeasured as _,
        probe::tiers::*,
        terms::tiers::*,
        totals::{AddToAny as _, IsOrderFree as _, IsPlain as _, NotAggregate as _},
    };
}

/// For a source that the macro has checked.
pub fn mask(source: &str) -> crate::Mask {
    crate::Mask::checked(source)
}
