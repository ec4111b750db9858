//! Which members of a variable some code uses.

use super::each_mention;
use crate::syntax::{Closure, ident, is_punct, stream};
use proc_macro2::{Ident, TokenStream};

#[derive(Default)]
pub struct Uses {
    members: Vec<Ident>,
    /// The variable is passed on, or bound anew, so anything may be used.
    escapes: bool,
}

impl Uses {
    pub fn of(code: TokenStream, variable: &str) -> Self {
        let mut uses = Self::default();
        each_mention(code, variable, &mut |tokens, at| match ident(tokens.get(at + 2)) {
            Some(member) if is_punct(tokens.get(at + 1), '.') => uses.members.push(member),
            _ => uses.escapes = true,
        });
        uses
    }

    pub fn of_parameter(closure: &Closure, parameter: usize) -> Self {
        match closure.name(parameter) {
            Some(name) if name == "_" => Self::default(),
            Some(name) => Self::of(stream(&closure.body), &name.to_string()),
            None => Self { members: Vec::new(), escapes: parameter < closure.parameters.len() },
        }
    }

    pub fn may_use(&self, members: &[&str]) -> bool {
        self.escapes || self.members.iter().any(|used| members.iter().any(|member| used == member))
    }

    /// A use of one of `members` that is certainly the variable's.
    pub fn certain(&self, members: &[&str]) -> Option<&Ident> {
        self.members
            .iter()
            .find(|used| !self.escapes && members.iter().any(|member| *used == member))
    }

    /// `None` if any may be used.
    pub fn members(&self) -> Option<&[Ident]> {
        (!self.escapes).then_some(&self.members)
    }
}
