//! The `--serve` flag.

use super::{flags, listen, terminal, usage};
use crate::{
    DataFile, Record, Report,
    error::{Error, Result},
    viewer::Viewer,
};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use std::{
    io::{self, Write},
    net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener},
    num::NonZeroUsize,
    path::PathBuf,
};

/// The flags that mean nothing to a server.
const FOR_ONE_RUN: [&str; 4] = ["output", "format", "burst", "explain"];

pub(super) fn flags() -> Vec<Arg> {
    let value = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help).help_heading("Viewer")
    };
    let serve = value("serve", "PORT", "Show the report in a browser; 0 picks a free port")
        .value_parser(value_parser!(u16))
        .conflicts_with_all(FOR_ONE_RUN);
    let others = [
        value("listen", "ADDRESS", "Listen here, not on 127.0.0.1; there is no log-in")
            .value_parser(value_parser!(IpAddr)),
        value("allow-host", "NAME", "Also answer under this host name; may be repeated")
            .action(ArgAction::Append),
        Arg::new("reload")
            .long("reload")
            .action(ArgAction::SetTrue)
            .help("Refresh open pages when the program restarts or its input changes")
            .help_heading("Viewer"),
        value("max-runs", "COUNT", "How many runs may go on at once")
            .value_parser(value_parser!(NonZeroUsize)),
        value("select-by", "FIELDS", "Offer only these fields, as in state,balance")
            .num_args(1)
            .value_delimiter(',')
            .action(ArgAction::Append),
    ];
    // clap drops a requirement that conflicts with a flag that is given.
    let needs_serve = |flag: Arg| flag.requires("serve").conflicts_with_all(FOR_ONE_RUN);
    [serve].into_iter().chain(others.map(needs_serve)).collect()
}

pub(super) fn is_asked(matches: &ArgMatches) -> bool {
    matches.contains_id("serve")
}

/// Serves until the program is ended.
pub(super) fn run<R: Report<Row: Record> + 'static>(
    matches: &ArgMatches,
    factory: impl Fn() -> R + Send + Sync + 'static,
    input: DataFile<R::Row>,
    path: PathBuf,
) -> Result<()> {
    let report = factory();
    let (_, options) = flags::input_and_options(matches, &report)?;
    if super::is_stream(&path) {
        return Err(usage(
            "--serve reads its input for each run, and standard input or a pipe can be read only \
             once; save it to a file, and give that",
        ));
    }
    // Opens the input, so that a wrong one is an error here and not on a reader's screen.
    report.explain(input.clone(), options)?;

    let given = matches.clone();
    let mut viewer = Viewer::new(factory, input)
        .try_options(move |report| Ok(flags::input_and_options(&given, report)?.1));
    if matches.get_flag("reload") {
        viewer = viewer.reloading(path);
    }
    let hosts: Vec<&String> = matches.get_many("allow-host").into_iter().flatten().collect();
    viewer = hosts.iter().fold(viewer, Viewer::allow_host);
    if let Some(count) = matches.get_one::<NonZeroUsize>("max-runs") {
        viewer = viewer.max_runs(count.get());
    }
    if let Some(names) = matches.get_many::<String>("select-by") {
        let names = names.filter(|name| !name.is_empty());
        viewer = viewer.fields(names).map_err(|error| error.about("--select-by"))?;
    }

    let ip = matches.get_one("listen").copied().unwrap_or(IpAddr::V4(Ipv4Addr::LOCALHOST));
    let wanted = SocketAddr::new(ip, matches.get_one("serve").copied().unwrap_or(0));
    let listener = TcpListener::bind(wanted)
        .map_err(|error| Error::io(format_args!("listen on {wanted}"), error))?;
    let address = listener.local_addr()?;
    if !ip.is_loopback() {
        terminal::say(format_args!("warning: anyone who can reach {address} can read the report"));
    }
    let url = if ip.is_unspecified() {
        if hosts.is_empty() {
            terminal::say("warning: other machines are refused until --allow-host names this one");
        }
        format!("http://localhost:{}/", address.port())
    } else {
        viewer = viewer.allow_host(ip.to_string());
        format!("http://{address}/")
    };

    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        // A closed standard output is no reason not to serve.
        writeln!(io::stdout(), "Serving at {url} until Ctrl-C").ok();
        listen::serve(listener, viewer.router()).await;
        Ok(())
    })
}
