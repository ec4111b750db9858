//! A flag for each `#[parameter]` field.

use super::usage;
use crate::{
    Kind, Report,
    error::Result,
    report::parameter::{Arity, Content, Parameter},
};
use clap::{Arg, ArgAction, ArgMatches};

fn flag_name(parameter: &Parameter<'_>) -> String {
    parameter.name.trim_start_matches('_').replace('_', "-")
}

/// Apart from the ids of the shared flags.
fn id(parameter: &Parameter<'_>) -> String {
    format!("parameter {}", parameter.name)
}

pub(super) fn flags(parameters: &[Parameter<'_>]) -> Vec<Arg> {
    let flag = |parameter: &Parameter<'_>| {
        let mut help = parameter.help.trim_end_matches('.').to_owned();
        if let Content::Value { choices: choices @ [_, ..], .. } = parameter.content {
            help += &format!(" [one of: {}]", choices.join(", "));
        }
        if parameter.current.iter().any(|value| !value.is_empty()) {
            help += &format!(" [default: {}]", parameter.current.join(", "));
        }
        let flag = Arg::new(id(parameter))
            .long(flag_name(parameter))
            .help(help)
            .help_heading("Parameters");
        let flag = flag.action(if parameter.count == Arity::List {
            ArgAction::Append
        } else {
            ArgAction::Set
        });
        match parameter.content {
            Content::Value { kind: Kind::Bool, .. } => flag
                .value_name("YES|NO")
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("yes"),
            _ => flag.value_name(flag_name(parameter).to_uppercase()).allow_negative_numbers(true),
        }
    };
    parameters.iter().map(flag).collect()
}

/// A parameter keeps its name even if a shared flag has it, now or in a later release. The shared
/// flag is then `--report-NAME`.
pub(super) fn give_way(mut shared: Arg, own: &[Arg]) -> Arg {
    while let Some(name) =
        shared.get_long().filter(|name| own.iter().any(|flag| flag.get_long() == Some(name)))
    {
        let renamed = format!("report-{name}");
        shared = shared.long(renamed);
    }
    shared
}

pub(super) fn apply(matches: &ArgMatches, report: &mut impl Report) -> Result<()> {
    for mut parameter in report.parameters() {
        let Some(given) = matches.get_many::<String>(&id(&parameter)) else { continue };
        let texts: Vec<&str> = given.map(String::as_str).collect();
        (parameter.set)(&texts).map_err(|expected| {
            usage(format!(
                "--{}: found `{}`, expected {expected}",
                flag_name(&parameter),
                texts.join("`, `")
            ))
        })?;
    }
    Ok(())
}
