//! What can be told about users' code from its tokens. Each answer errs on the safe side.

pub mod changes;
pub mod effects;
pub mod reads;
pub mod terms;
pub mod uses;

use proc_macro2::{Ident, TokenStream, TokenTree};

/// Calls `visit` with each place where `name` stands as a variable: the tokens of its group, and
/// its index there.
fn each_mention(code: TokenStream, name: &str, visit: &mut impl FnMut(&[TokenTree], usize)) {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let is_dot =
        |back: usize, at: usize| at >= back && crate::syntax::is_punct(tokens.get(at - back), '.');
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => each_mention(group.stream(), name, visit),
            // After one dot it is a field; after two it ends a range.
            TokenTree::Ident(ident) if ident == name && (!is_dot(1, at) || is_dot(2, at)) => {
                visit(&tokens, at)
            }
            _ => {}
        }
    }
}

/// The first `word` in the code.
pub fn find_word(code: TokenStream, word: &str) -> Option<Ident> {
    let mut found = None;
    each_mention(code, word, &mut |tokens, at| {
        found = found.take().or_else(|| crate::syntax::ident(tokens.get(at)));
    });
    found
}
