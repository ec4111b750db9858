//! The password file: lines of `host:port:database:user:password`, of which the first that fits
//! counts. `*` fits anything, and a backslash takes the next character as it is.

use super::super::settings::{Key, Settings, read_file, shared_permissions};
use crate::warnings::{WarningKind, Warnings};

#[derive(Default)]
pub(super) struct PasswordFile(Vec<u8>);

impl PasswordFile {
    /// As in libpq, a file that cannot be used holds no passwords, since none may be needed.
    pub fn read(settings: &Settings, warnings: &Warnings) -> Self {
        let path = settings.file(Key::PasswordFile, ".pgpass");
        let Some(path) = path.filter(|path| path.is_file()) else { return Self::default() };
        let fault = match read_file(&path) {
            _ if shared_permissions(&path) != 0 => {
                "others may use it; run `chmod 600` on it".into()
            }
            Ok(bytes) => return Self(bytes),
            Err(error) => error.to_string(),
        };
        warnings.add(
            WarningKind::Connection,
            format_args!("the password file {} is not read: {fault}", path.display()),
        );
        Self::default()
    }

    /// `wanted` is the host, the port, the database and the user.
    pub fn find(&self, wanted: [&str; 4]) -> Option<Vec<u8>> {
        let lines = self.0.split(|byte| *byte == b'\n').filter(|line| !line.starts_with(b"#"));
        let mut fitting = lines.filter_map(|line| {
            let mut rest = line.strip_suffix(b"\r").unwrap_or(line);
            for wanted in wanted {
                let (value, after) = field(rest);
                let fits = rest.starts_with(b"*:") || value == wanted.as_bytes();
                rest = after.filter(|_| fits)?;
            }
            Some(field(rest).0)
        });
        fitting.next().filter(|password| !password.is_empty())
    }
}

/// The first field, and what follows its colon if it has one.
fn field(mut text: &[u8]) -> (Vec<u8>, Option<&[u8]>) {
    let mut value = Vec::new();
    loop {
        match text {
            [] => return (value, None),
            [b':', rest @ ..] => return (value, Some(rest)),
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => {
                value.push(*byte);
                text = rest;
            }
        }
    }
}
