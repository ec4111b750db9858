#[path = "../../engine/hygiene.rs"]
pub mod hygiene;

// Lints run last, so this being the one error shows that all the rest is sound.
#[deny(non_snake_case)]
fn main() {
    let TheOnlyMistake = hygiene::printed();
    drop(TheOnlyMistake);
}
