//! Keeping a connection string's passwords out of messages, since a driver may repeat what it got.

use crate::error::{Error, ErrorKind};

const SECRET_NAMES: [&str; 5] = ["pwd", "pass", "secret", "token", "key"];

#[derive(Clone)]
pub(super) struct Secrets(Vec<String>);

impl Secrets {
    pub fn of(connection_string: &str) -> Self {
        let (mut secrets, mut rest, mut follows_secret) = (Vec::new(), connection_string, false);
        while !rest.is_empty() {
            let (attribute, after) = rest.split_at(attribute_length(rest));
            rest = after.strip_prefix(';').unwrap_or(after);
            let value = match attribute.split_once('=') {
                Some((name, value)) => {
                    follows_secret =
                        SECRET_NAMES.iter().any(|secret| name.to_lowercase().contains(secret));
                    value.trim()
                }
                // It is the rest of a password whose `;` was not put in braces.
                None => attribute.trim(),
            };
            if follows_secret {
                let bare = value.trim_start_matches('{').trim_end_matches('}');
                secrets.extend([bare.into(), bare.replace("}}", "}")]);
            }
        }
        secrets.retain(|secret: &String| !secret.is_empty());
        secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
        Self(secrets)
    }

    /// The driver's error is not kept as the cause, since that could show them.
    pub fn failure(&self, error: odbc_api::Error) -> Error {
        let said = match &error {
            odbc_api::Error::Diagnostics { record, .. } => {
                odbc_api::handles::slice_to_cow_utf8(&record.message).into_owned()
            }
            other => other.to_string(),
        };
        Error::new(ErrorKind::Database, format_args!("ODBC says: {}", self.hide(said)))
    }

    fn hide(&self, message: String) -> String {
        let hidden = self.0.iter().fold(message, |message, secret| message.replace(secret, "***"));
        hidden.trim_end_matches('\0').split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// Up to the first `;` that is not within a value's braces, where `}}` is a brace.
fn attribute_length(text: &str) -> usize {
    let plain_end = |from: usize| text[from..].find(';').map_or(text.len(), |end| from + end);
    let Some((name, value)) = text[..plain_end(0)]
        .split_once('=')
        .filter(|(_, value)| value.trim_start().starts_with('{'))
    else {
        return plain_end(0);
    };
    let mut at = name.len() + 1 + value.len() - value.trim_start().len();
    while let Some(brace) = text[at..].find('}') {
        at += brace + 1;
        if !text[at..].starts_with('}') {
            return plain_end(at);
        }
        at += 1;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::Secrets;

    #[test]
    fn every_spelling_of_a_password_is_hidden() {
        let hidden = |text: &str| Secrets::of(text).hide(text.into());
        assert_eq!(hidden("DSN=a;Pwd=hush;UID=me"), "DSN=a;Pwd=***;UID=me");
        assert_eq!(hidden("Password = {hu;s=h}}x};UID=me"), "Password = {***};UID=me");
        assert_eq!(hidden("PWD=hush;more;UID=me"), "PWD=***;***;UID=me");
        assert_eq!(hidden("PWD={open;UID=me"), "PWD={***");
    }
}
