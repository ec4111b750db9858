//! The other tables, as a `relate_with` function sees them.

/// The tables beside the one that is being read.
pub struct Tables<'a>(std::marker::PhantomData<&'a ()>);
