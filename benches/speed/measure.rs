//! Timing commands, and reading the grand total from what they wrote.

use crate::{Result, scratch};
use report_core::prelude::*;
use std::{
    fmt,
    fs::{self, File},
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

/// The status with which `timeout` says that it has stopped its command.
const TIMED_OUT: i32 = 124;
const TRIES: usize = 3;

pub struct Case {
    pub name: String,
    pub command: Command,
    /// A file, or a folder of invoices.
    pub output: PathBuf,
    /// What the output must add up to.
    pub total: Option<Decimal>,
}

/// The figures of separate runs. They print as their median and their range.
pub struct Spread(pub Vec<f64>);

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut all = self.0.clone();
        all.sort_by(f64::total_cmp);
        write!(f, "{:.2} ({:.2} to {:.2})", all[all.len() / 2], all[0], all[all.len() - 1])
    }
}

/// Prints the time of each later case as a multiple of the first's in the same round.
pub fn compare(cases: &[Case], rounds: usize) -> Result<()> {
    let seconds = run_in_turns(cases, rounds)?;
    for (case, own) in cases.iter().zip(&seconds).skip(1) {
        print_ratio((case, own), (&cases[0], &seconds[0]));
    }
    Ok(())
}

/// Prints how the first case compares with each of the others.
pub fn compare_with_each(cases: &[Case], rounds: usize) -> Result<()> {
    let seconds = run_in_turns(cases, rounds)?;
    for peer in cases.iter().zip(&seconds).skip(1) {
        print_ratio((&cases[0], &seconds[0]), peer);
    }
    Ok(())
}

fn print_ratio((case, own): (&Case, &Spread), (peer, theirs): (&Case, &Spread)) {
    let ratios = Spread(own.0.iter().zip(&theirs.0).map(|(own, theirs)| own / theirs).collect());
    let (name, peer, rounds) = (&case.name, &peer.name, own.0.len());
    println!("\n{name} takes {ratios} times as long as {peer}, in {rounds} rounds.");
}

/// Returns each case's seconds. The cases take turns, so that a slow spell of the machine falls on all.
/// Every other round goes backwards, so that none always finds what the same other one has left.
pub fn run_in_turns(cases: &[Case], rounds: usize) -> Result<Vec<Spread>> {
    let mut found: Vec<_> = cases.iter().map(|_| (Spread(Vec::new()), 0, 0)).collect();
    for round in 0..rounds {
        let mut turns: Vec<_> = cases.iter().zip(&mut found).collect();
        if round % 2 == 1 {
            turns.reverse();
        }
        for (case, (seconds, peak, size)) in turns {
            let (time, kibibytes) = run(&case.command, TRIES)?;
            seconds.0.push(time);
            *peak = kibibytes.max(*peak);
            let files = files(&case.output)?;
            *size = files.iter().map(|file| Ok(fs::metadata(file)?.len())).sum::<Result<u64>>()?;
            if let Some(total) = case.total.filter(|_| round == 0) {
                check_total(&case.output, total)?;
            }
            files.iter().try_for_each(fs::remove_file)?;
        }
    }
    println!("| Case | Seconds | Peak memory | Output |\n|---|--:|--:|--:|");
    for (case, (seconds, peak, size)) in cases.iter().zip(&found) {
        println!(
            "| {} | {seconds} | {} MiB | {:.0} MB |",
            case.name,
            peak / 1024,
            *size as f64 / 1e6
        );
    }
    Ok(found.into_iter().map(|found| found.0).collect())
}

/// Runs the command under GNU time. Returns its seconds, and its peak memory in KiB.
fn run(command: &Command, tries: usize) -> Result<(f64, u64)> {
    let record = scratch().join("peak-memory");
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M", "-o"]).arg(&record).arg(command.get_program()).args(command.get_args());
    let start = Instant::now();
    let status = timed
        .stdin(Stdio::null())
        .status()
        .map_err(|error| format!("cannot run GNU time: {error}"))?;
    let seconds = start.elapsed().as_secs_f64();
    if status.code() == Some(TIMED_OUT) && tries > 1 {
        println!("A run did not end, and is repeated.");
        return run(command, tries - 1);
    }
    if !status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok((seconds, fs::read_to_string(record)?.trim().parse()?))
}

fn files(output: &Path) -> Result<Vec<PathBuf>> {
    match output.is_dir() {
        true => fs::read_dir(output)?.map(|entry| Ok(entry?.path())).collect(),
        false => Ok(vec![output.into()]),
    }
}

fn check_total(output: &Path, total: Decimal) -> Result<()> {
    let plain = total.to_string();
    let text = match output.extension().and_then(|extension| extension.to_str()) {
        None => files(output)?
            .iter()
            .map(|file| invoice_total(file))
            .sum::<Result<Decimal>>()?
            .to_string(),
        Some("pdf") => last_pdf_page(output)?,
        Some("xlsx") => {
            let script = r#"unzip -p "$0" 'xl/worksheets/*.xml' | tail -c 4000"#;
            printed(Command::new("sh").args(["-c", script]).arg(output))?
        }
        Some("csv") => {
            let text = fs::read_to_string(output)?;
            let amounts = text.lines().skip(1).filter_map(|line| line.rsplit(',').next());
            amounts
                .map(|amount| Ok(amount.parse::<Decimal>()?))
                .sum::<Result<Decimal>>()?
                .to_string()
        }
        Some("html") => fs::read_to_string(output)?,
        Some(_) => tail(output)?,
    };
    match text.contains(&plain) || text.contains(&mask!("#,##0.00").format(total)) {
        true => Ok(()),
        false => Err(format!("{} lacks the grand total {plain}", output.display()).into()),
    }
}

/// The last figure of its line of totals.
fn invoice_total(path: &Path) -> Result<Decimal> {
    let text = printed(Command::new("pdftotext").arg("-layout").arg(path).arg("-"))?;
    let line =
        text.lines().rfind(|line| line.contains("Total")).ok_or("an invoice has no total")?;
    Ok(line
        .split_whitespace()
        .next_back()
        .unwrap_or_default()
        .replace(',', "")
        .replace('−', "-")
        .parse()?)
}

fn tail(path: &Path) -> Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(1 << 14)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn printed(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn last_pdf_page(path: &Path) -> Result<String> {
    let about = printed(Command::new("pdfinfo").arg(path))?;
    let pages =
        about.lines().find_map(|line| line.strip_prefix("Pages:")).ok_or("no page count")?;
    printed(Command::new("pdftotext").args(["-f", pages.trim()]).arg(path).arg("-"))
}
