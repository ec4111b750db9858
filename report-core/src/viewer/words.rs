//! The viewer's own words, in the language of the run.
//!
//! `words.txt` has a paragraph for each phrase: its English, and then a line for each language that
//! starts with that language's code. Any other language gets English.

use crate::{Locale, Words};

const PHRASES: &str = include_str!("words.txt");

#[derive(Clone)]
pub(super) struct Language {
    /// One that has phrases.
    pub code: String,
    /// Those that reports print too.
    pub words: Words,
}

impl Language {
    pub fn of(locale: Option<Locale>) -> Self {
        let Locale { language, words, .. } = locale.unwrap_or_default();
        let code = language.split('-').next().unwrap_or_default().to_lowercase();
        // The Chinese phrases are in the simplified script.
        let is_known = PHRASES.contains(&format!("\n{code} "))
            && code.len() == 2
            && !["zh-TW", "zh-HK"].contains(&&language[..]);
        Self { code: if is_known { code } else { "en".into() }, words }
    }

    pub fn is_english(&self) -> bool {
        self.code == "en"
    }

    pub fn say(&self, english: &'static str) -> &'static str {
        let mut paragraphs = PHRASES.split("\n\n").map(str::lines);
        let lines =
            paragraphs.find_map(|mut lines| (lines.next() == Some(english)).then_some(lines));
        lines
            .into_iter()
            .flatten()
            .find_map(|line| line.strip_prefix(&self.code)?.strip_prefix(' '))
            .unwrap_or(english)
    }

    /// For a phrase that has a `{}` for each value.
    pub fn fill(&self, english: &'static str, values: &[&str]) -> String {
        Words::fill(self.say(english), values)
    }
}

#[cfg(test)]
mod tests {
    use super::PHRASES;
    use std::collections::BTreeSet;

    #[test]
    fn each_phrase_in_use_has_each_language() {
        let mut listed = BTreeSet::new();
        for mut lines in PHRASES.split("\n\n").map(str::lines) {
            let english = lines.next().unwrap();
            let same_places =
                |line: &&str| line.matches("{}").count() == english.matches("{}").count();
            let codes: Vec<_> = lines.filter(same_places).map(|line| &line[..2]).collect();
            assert_eq!(codes.join(" "), "da de es fi fr it ja nb nl pl pt sv zh", "{english}");
            listed.insert(english.to_owned());
        }
        let mut used = BTreeSet::new();
        for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/viewer")).unwrap() {
            let code = std::fs::read_to_string(file.unwrap().path()).unwrap();
            let calls = [".say", ".fill"]
                .into_iter()
                .flat_map(|method| code.split(&format!("{method}(")).skip(1).collect::<Vec<_>>());
            used.extend(calls.filter_map(|call| {
                Some(call.trim_start().strip_prefix('"')?.split('"').next()?.to_owned())
            }));
        }
        assert_eq!(used, listed);
    }
}
