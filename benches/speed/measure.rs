//! Timing a command, and reading the grand total from what it wrote.

use crate::{Result, scratch};
use calamine::{Data, Reader, Xlsx};
use report_core::prelude::*;
use std::{
    fs::{self, File},
    io::{Read, Seek, SeekFrom},
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub mebibytes: f64,
}

/// Runs the command under GNU time, which tells its peak memory.
pub fn run(command: &Command) -> Result<Cost> {
    let record = scratch().join("peak-memory");
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["-f", "%M", "-o"]).arg(&record).arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let start = Instant::now();
    let status = timed
        .stdin(Stdio::null())
        .status()
        .map_err(|error| format!("cannot run GNU time: {error}"))?;
    let seconds = start.elapsed().as_secs_f64();
    if !status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(Cost { seconds, mebibytes: fs::read_to_string(record)?.trim().parse::<f64>()? / 1024.0 })
}

pub fn median(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let mebibytes = costs.iter().map(|cost| cost.mebibytes).fold(0.0, f64::max);
    Cost { seconds: costs[costs.len() / 2].seconds, mebibytes }
}

pub fn check_total(output: &Path, total: Decimal) -> Result<()> {
    let printed = mask!("#,##0.00").format(total);
    let agrees = match output.extension().and_then(|extension| extension.to_str()) {
        Some("pdf") => last_pdf_page(output)?.contains(&printed),
        Some("xlsx") => last_workbook_number(output)?
            .is_some_and(|number| mask!("#,##0.00").format(number) == printed),
        Some("csv") => {
            let mut sum = Decimal::ZERO;
            for record in csv::Reader::from_path(output)?.records() {
                sum += record?.iter().next_back().unwrap_or_default().parse::<Decimal>()?;
            }
            sum == total
        }
        Some("html") => fs::read_to_string(output)?.contains(&printed),
        _ => tail(output)?.contains(&printed),
    };
    if agrees {
        Ok(())
    } else {
        Err(format!("{} lacks the grand total {printed}", output.display()).into())
    }
}

fn tail(path: &Path) -> Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(1 << 14)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn last_pdf_page(path: &Path) -> Result<String> {
    let printed = |command: &mut Command| -> Result<String> {
        let output =
            command.output().map_err(|error| format!("cannot run poppler's tools: {error}"))?;
        Ok(String::from_utf8_lossy(&output.stdout).into())
    };
    let about = printed(Command::new("pdfinfo").arg(path))?;
    let pages =
        about.lines().find_map(|line| line.strip_prefix("Pages:")).ok_or("no page count")?;
    printed(Command::new("pdftotext").args(["-f", pages.trim()]).arg(path).arg("-"))
}

fn last_workbook_number(path: &Path) -> Result<Option<f64>> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(path)?;
    let sheet =
        workbook.worksheet_range_at(workbook.sheet_names().len() - 1).ok_or("no sheet")??;
    Ok(sheet
        .used_cells()
        .rev()
        .find_map(|(.., cell)| if let Data::Float(number) = cell { Some(*number) } else { None }))
}
