//! Whether a word, read as Windows-1252, is spelled as a Western European language would spell it.
//!
//! The Latin code pages put different letters at the same bytes, and a few words give statistics
//! nothing to go on. But each Western letter keeps to certain neighbours, which the Central
//! European, Baltic or Turkish letter at its byte does not: `Plzeň` becomes `Plzeò`.

/// The letters beyond ASCII of French, German, Spanish, Catalan, Portuguese, Italian, Dutch, Danish
/// and Norwegian, and Swedish and Finnish.
#[rustfmt::skip]
const ALPHABETS: &[&str] = &[
    "àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "àçéèíïóòúü", "àáâãçéêíóôõúü", "àéèìíòóù",
    "áäéèëíïóöúü", "åæøéèóòô", "åäöéšž",
];

pub(super) fn is_plausible(text: &str) -> bool {
    let text = text.to_lowercase();
    // Punctuation that all the Windows code pages share parts words.
    let is_gap =
        |c: char| c.is_ascii() && !c.is_alphabetic() || "\u{A0}‘’“”„–—…•«»°§©®™€·´".contains(c);
    text.split(is_gap).all(is_word)
}

fn is_word(word: &str) -> bool {
    let chars: Vec<char> = [' '].into_iter().chain(word.chars()).chain([' ']).collect();
    let is_letter = |c: &char| !c.is_ascii() && c.is_alphabetic() && !"ºªµ".contains(*c);
    let letters = || word.chars().filter(is_letter);
    ALPHABETS.iter().any(|alphabet| letters().all(|letter| alphabet.contains(letter)))
        && !chars.windows(4).any(|run| run.iter().all(is_letter))
        && chars.array_windows().all(|&[before, c, after]| fits(before, c, after, chars.len() - 2))
}

/// A blank stands for the word's end.
fn fits(before: char, c: char, after: char, length: usize) -> bool {
    let is_vowel = |c| "aeiouyáàâäéèêëíìîïóòôöúùûü".contains(c);
    match c {
        'è' => !is_vowel(after) && after != 'k' && !"ae".contains(before),
        'ì' | 'ù' => after == ' ',
        'ë' | 'ï' => is_vowel(before),
        'â' | 'î' => "bcfglmnpt".contains(after),
        'ò' => !"aeoyá".contains(before),
        'ø' => (after == 'y' || !is_vowel(after)) && (before == 'y' || !is_vowel(before)),
        'æ' => !is_vowel(before) && after != ' ' || before == 'r',
        'ê' => !"bdgkz".contains(after) && before != 'z',
        'ñ' => is_vowel(after),
        'õ' => after == 'e',
        'ã' => "oe".contains(after) || "s ".contains(after) && "chlmnçvr".contains(before),
        'û' => "clmrt ".contains(after),
        'œ' => "ilu".contains(after),
        'š' | 'ž' => false,
        '¿' | '¡' => before == ' ',
        // As in `m³`, `Nº` and `£m`.
        _ if !c.is_ascii() && (!c.is_alphabetic() || "ºª".contains(c)) => {
            !c.is_control() && length <= 3 && (before == ' ' || after == ' ')
        }
        _ => true,
    }
}
