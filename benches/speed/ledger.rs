//! The ledger report in each format, beside the same report in other tools.
//!
//! `REPORT_PEERS` names the script that runs those. Any that is not set up is left out.

use crate::{
    Result, compile,
    measure::{self, Cost},
    root,
    rows::{self, Ledger},
    scratch, variants,
};
use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

const MILLION: usize = 1_000_000;

struct Case<'a> {
    name: String,
    command: Command,
    input: &'a Ledger,
    output: PathBuf,
    runs: usize,
}

fn output(extension: &str) -> PathBuf {
    scratch().join(format!("report.{extension}"))
}

fn ours<'a>(
    name: &str,
    mut command: Command,
    input: &'a Ledger,
    extension: &str,
    runs: usize,
) -> Case<'a> {
    let output = output(extension);
    command.arg(&input.path).arg("--output").arg(&output);
    Case { name: name.into(), command, input, output, runs }
}

fn peer_script() -> PathBuf {
    std::env::var_os("REPORT_PEERS").map_or(root().join("../shared/peers/peer"), PathBuf::from)
}

fn peer<'a>(name: &str, id: &str, input: &'a Ledger, extension: &str, runs: usize) -> Case<'a> {
    let (mut command, output) = (Command::new(peer_script()), output(extension));
    command.arg(id).arg(&input.path).arg(&output);
    Case { name: name.into(), command, input, output, runs }
}

fn is_set_up(id: &str, probe: &Ledger) -> bool {
    let mut command = peer("", id, probe, "probe", 1).command;
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}

fn sort_and_mawk(input: &Ledger) -> Case<'_> {
    const SCRIPT: &str = r#"{ head -n 1 "$1"; tail -n +2 "$1" | LC_ALL=C sort -s -t, -k1,3; } | "$0" mawk /dev/stdin "$2""#;
    let (mut command, output) = (Command::new("sh"), output("txt"));
    command.args(["-c", SCRIPT]).arg(peer_script()).arg(&input.path).arg(&output);
    Case { name: "sort and mawk, shuffled".into(), command, input, output, runs: 3 }
}

pub fn run() -> Result<()> {
    let program = compile::ledger_program()?;
    let [probe, small, ledger, large] =
        [100, MILLION / 10, MILLION, 10 * MILLION].map(rows::sorted);
    let (probe, small, ledger, large) = (probe?, small?, ledger?, large?);
    let shuffled = rows::shuffled(&ledger)?;
    let presorted = |program: &Path| {
        let mut command = Command::new(program);
        command.arg("--presorted");
        command
    };

    let mut cases = Vec::new();
    for (format, extension) in [("Text", "txt"), ("PDF", "pdf"), ("HTML", "html"), ("CSV", "csv")] {
        let runs = if extension == "txt" { 9 } else { 3 };
        cases.push(ours(format, presorted(&program), &ledger, extension, runs));
        cases.push(ours(
            &format!("{format}, 100,000 rows"),
            presorted(&program),
            &small,
            extension,
            1,
        ));
    }
    cases.push(ours("XLSX", presorted(&program), &ledger, "xlsx", 1));
    cases.push(ours("Text, shuffled", Command::new(&program), &shuffled, "txt", 3));
    for (name, variant) in [("Text, totals in headers", "headers"), ("Text, Page X of Y", "pages")]
    {
        let mut command = presorted(&std::env::current_exe()?);
        command.env(variants::VARIABLE, variant);
        cases.push(ours(name, command, &ledger, "txt", 3));
    }
    cases.push(ours("Text, 10,000,000 rows", presorted(&program), &large, "txt", 3));
    let peers = [
        ("By hand, text", "by-hand", "txt", 9),
        ("mawk, text", "mawk", "txt", 3),
        ("GnuCOBOL, text", "gnucobol", "txt", 1),
        ("JasperReports, text", "jasper-text", "txt", 1),
        ("JasperReports, PDF", "jasper-pdf", "pdf", 1),
        ("ReportLab, PDF", "reportlab", "pdf", 1),
    ];
    for (name, id, extension, runs) in peers.into_iter().filter(|(_, id, ..)| is_set_up(id, &probe))
    {
        cases.push(peer(name, id, &ledger, extension, runs));
        cases.extend((id == "mawk").then(|| sort_and_mawk(&shuffled)));
    }
    print_table(&cases)?;
    [probe, small, ledger, large, shuffled]
        .iter()
        .try_for_each(|rows| Ok(fs::remove_file(&rows.path)?))
}

/// What PDF/UA costs. Each ratio is that of two runs in a row.
pub fn run_tagged() -> Result<()> {
    let (program, ledger) = (compile::ledger_program()?, rows::sorted(MILLION)?);
    let cases = [("PDF", &[][..]), ("PDF/UA", &["--pdf-ua"])].map(|(name, flags)| {
        let mut command = Command::new(&program);
        command.arg("--presorted").args(flags);
        ours(name, command, &ledger, "pdf", 5)
    });
    let costs = print_table(&cases)?;
    let mut ratios: Vec<_> = costs[1]
        .iter()
        .zip(&costs[0])
        .map(|(tagged, plain)| tagged.seconds / plain.seconds)
        .collect();
    ratios.sort_by(f64::total_cmp);
    println!("PDF/UA takes {:.1} times as long ({:.1} to {:.1}).", ratios[2], ratios[0], ratios[4]);
    Ok(fs::remove_file(&ledger.path)?)
}

/// Returns each case's runs. The cases take turns, so that a slow spell of the machine falls on all of them.
fn print_table(cases: &[Case<'_>]) -> Result<Vec<Vec<Cost>>> {
    let mut costs = vec![Vec::new(); cases.len()];
    let mut sizes = vec![0; cases.len()];
    for round in 0..cases.iter().map(|case| case.runs).max().unwrap_or(0) {
        for (number, case) in cases.iter().enumerate().filter(|(_, case)| round < case.runs) {
            costs[number].push(measure::run(&case.command)?);
            if round == 0 {
                measure::check_total(&case.output, case.input.total)?;
                sizes[number] = fs::metadata(&case.output)?.len();
            }
            fs::remove_file(&case.output)?;
        }
    }
    let (runs, costs): (_, Vec<Cost>) =
        (costs.clone(), costs.into_iter().map(measure::median).collect());
    println!("| Case | Wall time | Peak memory | File |\n|---|--:|--:|--:|");
    for ((case, cost), size) in cases.iter().zip(&costs).zip(sizes) {
        println!(
            "| {} | {:.2} s | {:.0} MiB | {:.0} MB |",
            case.name,
            cost.seconds,
            cost.mebibytes,
            size as f64 / 1e6
        );
    }
    let seconds: HashMap<&str, f64> =
        cases.iter().zip(&costs).map(|(case, cost)| (&*case.name, cost.seconds)).collect();
    println!("\n| Time of | Divided by that of | Ratio |\n|---|---|--:|");
    let ratios = [
        ("Text", "By hand, text"),
        ("JasperReports, text", "Text"),
        ("JasperReports, PDF", "PDF"),
        ("sort and mawk, shuffled", "Text, shuffled"),
        ("Text, 10,000,000 rows", "Text"),
    ];
    for (above, below) in ratios {
        if let (Some(a), Some(b)) = (seconds.get(above), seconds.get(below)) {
            println!("| {above} | {below} | {:.2} |", a / b);
        }
    }
    println!("\nEvery output has the right grand total.");
    Ok(runs)
}
