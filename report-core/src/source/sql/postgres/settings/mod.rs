//! A connection's settings, gathered as libpq gathers them.
//!
//! An option comes from the URL, or else from the service that is named, or else from its
//! environment variable. An empty value asks for the default. A message names an option and where
//! it came from, but never quotes a value from the URL, which may be a part of a password.

mod options;
mod service;
mod url;

pub(super) use options::Key;

use crate::{
    error::{Error, Result},
    plain_file,
};
use itertools::Itertools;
use options::{KnownOption, OPTIONS, Support};
use std::{
    env,
    fmt::{self, Display},
    io::{self, Read},
    path::{Path, PathBuf},
};

/// No file of settings, passwords or certificates is this long.
const MAX_FILE_BYTES: u64 = 16 << 20;

/// The first value of each option is the one that counts.
pub(super) struct Settings(Vec<Setting>);

struct Setting {
    option: &'static KnownOption,
    value: Vec<u8>,
    source: SettingSource,
}

#[derive(Clone)]
enum SettingSource {
    Url,
    ServiceFile(PathBuf),
    Variable(&'static str),
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.option.name)?;
        match &self.source {
            SettingSource::Url => Ok(()),
            SettingSource::ServiceFile(path) => write!(f, " (from {})", path.display()),
            SettingSource::Variable(name) => write!(f, " (from {name})"),
        }
    }
}

impl Setting {
    fn check(&self) -> Result<()> {
        match (self.option.support, str::from_utf8(&self.value)) {
            (Support::Read(Key::Password) | Support::NoEffect, _) | (_, Ok("")) => Ok(()),
            (_, Err(_)) => Err(Error::usage(format!("{self} must be UTF-8"))),
            (Support::Only([]), _) => {
                Err(Error::usage(format!("{self} is not supported; leave it out")))
            }
            (Support::Only(values), Ok(value)) if !values.contains(&value) => {
                Err(Error::usage(format!("{self} is supported only as {}", either(values))))
            }
            _ => Ok(()),
        }
    }
}

impl Settings {
    pub fn gather(url: &str) -> Result<Self> {
        // Within a URL, a later value replaces an earlier one.
        let mut settings = Self(url::parse(url)?.into_iter().rev().collect());
        let service_place = settings.0.len();
        settings.0.extend(from_environment());
        if let Some(name) = settings.text(Key::Service) {
            let found = service::read(name);
            let found = found.map_err(|error| error.about(settings.label(Key::Service)))?;
            settings.0.splice(service_place..service_place, found);
        }
        settings.0.iter().unique_by(|given| given.option.name).try_for_each(Setting::check)?;
        Ok(settings)
    }

    fn given(&self, key: Key) -> Option<&Setting> {
        self.0.iter().find(|given| given.option.support == Support::Read(key))
    }

    pub fn bytes(&self, key: Key) -> Option<&[u8]> {
        Some(&self.given(key)?.value[..]).filter(|value| !value.is_empty())
    }

    pub fn text(&self, key: Key) -> Option<&str> {
        str::from_utf8(self.bytes(key)?).ok()
    }

    /// The meaning that `choices` give to the value.
    pub fn choice<T: Copy>(&self, key: Key, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(text) = self.text(key) else { return Ok(None) };
        match choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)) {
            Some((_, meaning)) => Ok(Some(*meaning)),
            None => {
                let words = choices.iter().map(|(word, _)| *word).collect_vec();
                Err(self.refuse(key, format_args!("must be {}", either(&words))))
            }
        }
    }

    /// A negative number counts as 0.
    pub fn number(&self, key: Key) -> Result<Option<u32>> {
        let read = self.text(key).map(|text| text.trim().parse::<i32>()).transpose();
        let number = read.map_err(|_| self.refuse(key, "must be a whole number"))?;
        Ok(number.map(|number| number.max(0).unsigned_abs()))
    }

    /// The file that the option names, or else the user's own file of that kind.
    pub fn file(&self, key: Key, usual: &str) -> Option<PathBuf> {
        self.text(key).map(PathBuf::from).or_else(|| user_file(usual))
    }

    /// The option's name, and where its value came from.
    pub fn label(&self, key: Key) -> String {
        let option = OPTIONS.iter().find(|option| option.support == Support::Read(key));
        let name = || format!("`{}`", option.map_or("", |option| option.name));
        self.given(key).map_or_else(name, Setting::to_string)
    }

    /// `fault` completes a sentence that starts with the option.
    pub fn refuse(&self, key: Key, fault: impl Display) -> Error {
        Error::usage(format_args!("{} {fault}", self.label(key)))
    }
}

fn from_environment() -> impl Iterator<Item = Setting> {
    let named = OPTIONS.iter().filter_map(|option| Some((option.name, option.variable?)));
    named.chain([("requiressl", "PGREQUIRESSL")]).filter_map(|(name, variable)| {
        let (option, value) = options::find(name, env::var_os(variable)?.into_encoded_bytes())?;
        Some(Setting { option, value, source: SettingSource::Variable(variable) })
    })
}

/// Where libpq looks for a file that Unix has at `name` in the home folder.
fn user_file(name: &str) -> Option<PathBuf> {
    if cfg!(windows) {
        let name = name.trim_start_matches(".postgresql/").replace(".pgpass", "pgpass.conf");
        return Some(Path::new(&env::var_os("APPDATA")?).join("postgresql").join(name));
    }
    Some(env::home_dir()?.join(name))
}

pub(super) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    plain_file::open(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The permissions that a file gives to its group and to others.
pub(super) fn shared_permissions(path: &Path) -> u32 {
    #[cfg(unix)]
    let mode = |found: std::fs::Metadata| std::os::unix::fs::MetadataExt::mode(&found);
    #[cfg(not(unix))]
    let mode = |_| 0;
    path.metadata().map_or(0, mode) & 0o077
}

fn either(words: &[&str]) -> String {
    match words {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}
