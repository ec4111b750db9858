//! Messages, the progress bar and Ctrl-C.

use crate::{CancelToken, Options, Progress};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};
use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    sync::LazyLock,
    time::{Duration, Instant},
};

static INTERRUPT: LazyLock<CancelToken> = LazyLock::new(CancelToken::new);

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub(super) fn say(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// The first Ctrl-C or `kill` cancels the run, which tidies up. A second ends the program at once.
pub(super) fn cancel_on_interrupt() -> CancelToken {
    for signal in [SIGINT, SIGTERM] {
        // Where a signal cannot be caught, the run can still go on.
        flag::register_conditional_shutdown(signal, 130, INTERRUPT.flag.clone()).ok();
        flag::register(signal, INTERRUPT.flag.clone()).ok();
    }
    // A terminal that closes may send two hang-ups, so a second one does not end the program.
    #[cfg(unix)]
    if !ignores_hang_up() {
        flag::register(signal_hook::consts::SIGHUP, INTERRUPT.flag.clone()).ok();
    }
    INTERRUPT.clone()
}

/// Whether the program was started to outlive its terminal, as by `nohup`.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|bits| u128::from_str_radix(bits.trim(), 16).ok()) {
        Some(bits) => bits >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        // Only Linux tells. `nohup` leaves no output on a terminal.
        None => !io::stdout().is_terminal() && !io::stderr().is_terminal(),
    }
}

pub(super) fn was_interrupted() -> bool {
    INTERRUPT.is_cancelled()
}

/// Shown on a terminal once a run has taken a noticeable time, and removed when dropped.
pub(super) struct Bar(Option<ProgressBar>);

impl Bar {
    const STEPS: u64 = 1000;
    const PATIENCE: Duration = Duration::from_millis(200);

    /// A report on standard output may reach the same terminal, perhaps through a pager.
    pub fn unless_in_the_way(writes_to_stdout: bool) -> Self {
        let is_redirected =
            || std::fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file());
        let is_shown = io::stderr().is_terminal() && (!writes_to_stdout || is_redirected());
        Self(is_shown.then(|| {
            ProgressBar::with_draw_target(Some(Self::STEPS), ProgressDrawTarget::hidden())
        }))
    }

    pub fn watch<'a, Row>(&self, options: Options<'a, Row>) -> Options<'a, Row> {
        let Some(bar) = self.0.clone() else { return options };
        let started = Instant::now();
        let mut calls = 0u32;
        options.on_progress(move |progress: Progress| {
            calls = calls.wrapping_add(1);
            if !calls.is_multiple_of(256) || started.elapsed() < Self::PATIENCE {
                return;
            }
            if bar.is_hidden() {
                let template = if progress.fraction.is_some() {
                    "{wide_bar} {percent:>3}% {msg}"
                } else {
                    "{msg}"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.set_position((progress.fraction.unwrap_or(0.0) * Self::STEPS as f64) as u64);
            bar.set_message(format!("{} rows read, {} reported", progress.read, progress.reported));
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
