//! The programs that `cli` makes.

use crate::common::example;
use std::{
    fs,
    io::{Read, Write},
    process::{Command, Stdio},
};

const LEDGER: &str = "examples/data/ledger.csv";

/// The exit code, standard output and standard error.
pub fn outcome(command: &mut Command) -> (i32, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn a_parameter_is_a_flag_with_its_doc_comment_as_help() {
    let (code, help, _) = outcome(example("sales").arg("--help"));
    assert!(code == 0 && help.starts_with("Sales by country and customer."), "{help}");
    assert!(help.lines().any(|line| line.contains("--year <YEAR>") && line.contains("Only orders of this year")), "{help}");

    let (_, text, _) = outcome(example("sales").args(["--year", "2026"]));
    assert!(text.contains(" 2026 ") && !text.contains(" 2025 "));
}

#[test]
fn wrong_usage_exits_with_2_and_an_error_with_1() {
    let wrong: [(&[&str], &str); 7] = [
        (&["--year", "soon"], "--year: found `soon`, expected a whole number"),
        (&["--year", "99999"], "from -32768 to 32767"),
        (&["--format", "docx"], "text, pdf, html, xlsx, csv"),
        (&["--where", "contry = Japan"], "country"),
        (&["--summary", "3"], "1 or country, 2 or customer"),
        (&["--burst", "out.pdf"], "needs a `{}`"),
        (&["--nonsense"], "--nonsense"),
    ];
    for (arguments, message) in wrong {
        let (code, text, error) = outcome(example("sales").args(arguments));
        assert!(
            code == 2 && text.is_empty() && error.contains(message),
            "{arguments:?}: {code} {error}"
        );
    }
    assert_eq!(outcome(&mut example("ledger")).0, 2);
    let (code, _, error) = outcome(example("ledger").arg("no-such-file.csv"));
    assert!(code == 1 && error.contains("no-such-file.csv"), "{error}");
}

#[test]
fn an_input_error_names_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.csv");
    let header = "region,customer,invoice,date,item,quantity,amount\nB,c,1,2024-01-02,x,1,1.00\n";
    fs::write(&path, format!("{header}A,c,2,2024-01-02,x,many,1.00\n")).unwrap();
    let (code, _, error) = outcome(example("ledger").arg(&path));
    assert!(
        code == 1
            && ["bad.csv", "line 3", "quantity", "many", "whole number"]
                .iter()
                .all(|part| error.contains(part)),
        "{error}"
    );

    fs::write(&path, format!("{header}A,c,2,2024-01-02,x,1,1.00\n")).unwrap();
    let (code, _, error) = outcome(example("ledger").arg(&path).arg("--presorted"));
    assert!(code == 1 && error.contains("bad.csv, line 3: this row is out of order"), "{error}");

    let (code, _, error) = outcome(example("ledger").arg(&path).arg("--output").arg(&path));
    assert!(code == 2 && error.contains("replace the input"), "{error}");
}

#[test]
fn a_dash_reads_standard_input_and_a_summary_needs_no_level() {
    let piped = outcome(example("ledger").arg("-").stdin(fs::File::open(LEDGER).unwrap()));
    assert_eq!(piped, outcome(example("ledger").arg(LEDGER)));
    let summary = outcome(example("ledger").args(["--summary", LEDGER]));
    assert_eq!(summary, outcome(example("ledger").args([LEDGER, "--summary", "invoice"])));
    assert!(summary.1.contains("Total invoice 5001") && !summary.1.contains("honey"));
}

fn many_rows() -> String {
    format!(
        "region,customer,invoice,date,item,quantity,amount\n{}",
        "A,c,1,2024-01-02,x,1,1.00\n".repeat(100_000)
    )
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut input = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    input.write_all(many_rows().as_bytes()).unwrap();
    let mut child = example("ledger")
        .arg(input.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// Sends the signals to a run that is under way. Returns its exit code, and its count of files.
#[cfg(unix)]
fn signalled(mut command: Command, signals: &[&str], ends_input: bool) -> (Option<i32>, usize) {
    let folder = tempfile::tempdir().unwrap();
    command.args(["-", "--presorted", "--burst"]).arg(folder.path().join("{}.pdf"));
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // More than a pipe holds, so the run is under way once this returns. The pipe stays open.
    let mut stdin = child.stdin.take();
    stdin.as_mut().unwrap().write_all(many_rows().as_bytes()).unwrap();
    for signal in signals {
        let kill = format!("kill -{signal} {}", child.id());
        Command::new("sh").arg("-c").arg(kill).stderr(Stdio::null()).status().unwrap();
    }
    stdin.take_if(|_| ends_input);
    (child.wait().unwrap().code(), fs::read_dir(folder.path()).unwrap().count())
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_file() {
    assert_eq!(signalled(example("ledger"), &["INT"], false), (Some(130), 0));
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_cancels_unless_it_is_ignored() {
    let ledger = |handling: &str| {
        let mut command = Command::new("env");
        command.arg(format!("--{handling}-signal=HUP")).arg(example("ledger").get_program());
        command
    };
    assert_eq!(signalled(ledger("default"), &["HUP", "HUP"], false), (Some(130), 0));
    assert_eq!(signalled(ledger("ignore"), &["HUP"], true), (Some(0), 1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_descriptor_is_written_where_it_stands() {
    let report = outcome(example("ledger").arg(LEDGER)).1;
    let scripts = [
        r#"echo before >"$2"; "$0" "$1" --output /dev/stdout >>"$2"; echo after >>"$2""#,
        r#"{ echo before; "$0" "$1" --output /dev/stdout; echo after; } >"$2""#,
        r#"{ echo before; "$0" "$1" --output /dev/stderr 2>&1; echo after; } >"$2""#,
        r#"echo before >"$2"; "$0" "$1" --output /dev/fd/3 3>>"$2"; echo after >>"$2""#,
        r#"ln -s /proc/self/fd/1 "$2.txt"; { echo before; "$0" "$1" --output "$2.txt"; echo after; } >"$2""#,
    ];
    for script in scripts {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).arg(example("ledger").get_program()).arg(LEDGER).arg(&log);
        assert_eq!(outcome(&mut shell), (0, String::new(), String::new()), "{script}");
        assert_eq!(
            fs::read_to_string(log).unwrap(),
            format!("before\n{report}after\n"),
            "{script}"
        );
    }
}
