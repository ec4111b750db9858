//! Each mistake gives one error. `TRYBUILD=overwrite` records the messages anew, for review.

#[test]
fn mistakes_do_not_compile() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
