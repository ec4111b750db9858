//! Files as the input of a report, and the flags that say how to read them.

use crate::{common::example, support::*};
use report_core::{Options, Output, prelude::*};
use std::{fs, process::Stdio};

report!(
    pub struct Sales {},
    main_file = Sale,
    breaks = [name],
    columns = [name, amount { total: Sum }],
);

#[test]
fn skipped_rows_are_counted_in_the_summary() {
    let sample = csv("name,amount\nAda,1\nBo,two\nCy,3,4\nDi,5\n");
    let summary =
        Sales.run(sample.sales().skip_bad_rows(), Output::null(), Options::new()).unwrap();
    assert_eq!((summary.rows, summary.rejected, summary.totals.amount()), (2, 2, 6.into()));
}

#[test]
fn reused_rows_keep_their_own_values_and_lines() {
    let text =
        (0..20_000).fold("name,amount\n".to_owned(), |text, n| text + &format!("{n:05},{n}\n"));
    let run = |text: &str| Sales.run(csv(text).sales(), Output::null(), Options::new().presorted());
    assert_eq!(run(&text).unwrap().totals.amount(), 199_990_000.into());
    let error = run(&text.replace("\n15000,", "\n\n00001,")).err().unwrap();
    assert_eq!(error.position().unwrap().line, Some(15_003));
}

#[cfg(unix)]
#[test]
fn a_wait_on_a_pipe_ends_with_a_cancel() {
    use report_core::{CancelToken, Status};
    for content in
        ["".into(), "name,amount\nAda,1".into(), format!("name,amount\n{}", "Ada,1\n".repeat(2500))]
    {
        let Some((sample, _hold)) = crate::streaming::pipes::open_pipe(content) else { return };
        let token = CancelToken::new();
        let options = Options::new().presorted().cancel_token(token.clone());
        // The outcome is the same whenever this comes. The pause makes it likely to be in a wait.
        std::thread::spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(200));
            token.cancel();
        });
        let summary = Sales.run(sample.sales(), Output::null(), options).unwrap();
        assert_eq!(summary.status, Status::Cancelled);
    }
}

#[test]
fn the_flags_settle_an_ambiguous_file_on_standard_input() {
    let sample = csv(b"Title\nS\x81d:Ada:1:03/04/68:Tea:1:1.234\nbad\nEnd of file\n");
    let rejects = sample.folder.path().join("rejects.csv");
    let flags = "- --input-format csv --encoding cp850 --delimiter : --skip-rows 1 --skip-footer 1 \
        --no-header --decimal-mark comma --date-order month-first --two-digit-years-from 1950 \
        --verbatim-text --skip-bad-rows --rejects";
    let run = |rejects| {
        let input = Stdio::from(fs::File::open(&sample.path).unwrap());
        example("ledger").args(flags.split(' ')).arg(rejects).stdin(input).output().unwrap()
    };
    let output = run(&rejects);
    let report = String::from_utf8(output.stdout).unwrap();
    for part in ["Süd", "1968-03-04", "1,234.00"] {
        assert!(report.contains(part), "{report}{}", String::from_utf8_lossy(&output.stderr));
    }
    assert!(fs::read_to_string(&rejects).unwrap().contains("\n3,,"));
    if cfg!(target_os = "linux") {
        assert!(String::from_utf8(run(&sample.path).stderr).unwrap().contains("change the input"));
    }
}

#[test]
fn the_flags_let_totals_currencies_and_long_numbers_pass() {
    let sample = csv("region,customer,invoice,date,item,quantity,amount\n\
        N,Ada,1,2024-01-31,Tea,1,$100.000000000000000000000000000001\n\
        N,Bo,2,2024-01-31,Tea,1,€50.00\n,,,,,2,150.00\n");
    let flags = ["--round-long-numbers", "--mixed-currencies", "--skip-totals"];
    let run = |count| example("ledger").arg(&sample.path).args(&flags[..count]).output().unwrap();
    for (count, flag) in flags.iter().enumerate() {
        assert!(String::from_utf8(run(count).stderr).unwrap().contains(flag), "{flag}");
    }
    let report = String::from_utf8(run(flags.len()).stdout).unwrap();
    assert!(report.contains("150.00") && !report.contains("300.00"), "{report}");
}

#[cfg(feature = "fixed-width")]
#[test]
fn lists_are_given_with_commas() {
    let sample = file("data.txt", "0250NAT172024-01-31\n");
    let names = "amount,region,customer,item,quantity,invoice,date";
    let flags = ["--widths", "4,1,1,1,1,1,10", "--column-names", names];
    let output = example("ledger").arg(&sample.path).args(flags).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("250.00"));
}
