//! Saving and bursting.

use crate::{Sale, pages, sales};
use report_core::{ErrorKind, prelude::*};
use std::{fs, path::Path};

report!(
    struct Letters {},
    main_file = Sale,
    breaks = [region, city { burst }],
    totals = [amount { total: Sum }],
    page_end = 5,
    on_selection = |row| match row.city.as_str() {
        "zz-cancel" => Ok(Selection::Cancel),
        "zz-fail" => Err("failed"),
        _ => Ok(Selection::Keep),
    },
    on_page_top = |out, at| out.text(format_args!("{} of {}", at.report_page, at.report_pages)),
    on_sub_header(region) = |out, at| out.text(at.key),
    on_body = |out, at| out.text(at.row.amount),
    on_sub_total(region) = |out, _| out.text("region total"),
    on_total = |out, _| out.text("grand total"),
    on_report_footer = |out, at| out.text(format_args!("sum {}", at.running.amount())),
);

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_old_file_survives_an_error_and_a_cancel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.txt");
    fs::write(&path, "old").unwrap();
    let many = "A/a/1 ".repeat(50_000);
    assert!(Letters.save(sales(&format!("{many} A/zz-fail/1")), &path).is_err());
    let cancelled = Letters.save(sales(&format!("{many} A/zz-cancel/1")), &path).unwrap();
    assert_eq!((cancelled.status, cancelled.files.len()), (Status::Cancelled, 0));
    assert_eq!(
        (fs::read_to_string(&path).unwrap(), names(folder.path())),
        ("old".into(), vec!["report.txt".into()])
    );

    let saved = Letters.save(sales("A/a/1"), &path).unwrap();
    assert_eq!((saved.rows, saved.pages, saved.files), (1, 2, vec![path.clone()]));
    assert_eq!(fs::read_to_string(&path).unwrap(), Letters.to_text(sales("A/a/1")).unwrap());
}

#[test]
fn a_name_that_cannot_be_written_is_a_clear_error() {
    let error = Letters.save(sales(""), "report.docx").unwrap_err();
    assert!(
        error.kind() == ErrorKind::Usage && error.to_string().contains("report.docx"),
        "{error}"
    );
    let error = Letters.save(sales(""), "no-such-folder/report.txt").unwrap_err();
    assert!(error.to_string().starts_with("cannot write no-such-folder/report.txt: "), "{error}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_link_stays_a_link() {
    let full = Output::file("/dev/full");
    assert_eq!(
        Letters.run(sales("A/a/1"), full, Options::new()).unwrap_err().kind(),
        ErrorKind::Io
    );

    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file.txt", "link.txt"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    Letters.save(sales("A/a/1"), &link).unwrap();
    assert!(link.is_symlink() && fs::read_to_string(file).unwrap().starts_with("1 of 2"));
}

#[test]
fn each_file_of_a_burst_has_its_own_pages_and_totals() {
    let folder = tempfile::tempdir().unwrap();
    let burst = Output::burst(folder.path().join("new/to {}.txt"));
    let summary =
        Letters.run(sales("A/x/1 A/x/2 A/x/4 A/y/8 B/z/16"), burst, Options::new()).unwrap();
    let read = |file| pages(&fs::read_to_string(file).unwrap()).join(" / ");
    assert_eq!(
        summary.files.iter().map(read).collect::<Vec<_>>(),
        ["1 of 2|A|1|2 / 2 of 2|A|4||sum 7", "1 of 1|A|8||sum 8", "1 of 1|B|16||sum 16"]
    );
    assert_eq!(
        (summary.pages, names(&folder.path().join("new"))),
        (4, ["to x.txt", "to y.txt", "to z.txt"].map(String::from).into())
    );
}

#[test]
fn keys_cannot_leave_the_folder_or_overwrite_one_another() {
    let folder = tempfile::tempdir().unwrap();
    let long = "é".repeat(300);
    let keys = ["../up", "..", "/abs", "a/b", "a\\b", "A_B", "a_b (2)", "nul", "-rf", "x\0", &long];
    let rows = keys.map(|key| Sale { region: "A".into(), city: key.into(), amount: Decimal::ONE });
    Letters.run(&rows, Output::burst(folder.path().join("{}.txt")), Options::new()).unwrap();
    let long = "é".repeat(60);
    let expected = [
        "A_B",
        "_-rf",
        "_",
        "_abs",
        "_nul",
        "_up",
        "a_b (2) (2)",
        "a_b (2)",
        "a_b (3)",
        "x_",
        &long,
    ];
    assert_eq!(names(folder.path()), expected.map(|name| format!("{name}.txt")));
}

#[test]
fn a_burst_that_fails_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..700).map(|city| format!("A/{city}/1 ")).collect();
    let burst = Output::burst(folder.path().join("{}.txt"));
    assert!(Letters.run(sales(&format!("{rows} A/zz-fail/1")), burst, Options::new()).is_err());
    assert_eq!(names(folder.path()), [""; 0]);
}

report!(
    struct Covers {},
    main_file = Sale,
    breaks = [region],
    on_report_header = |out, at| out.text(at.first_row.map(|row| &row.city)),
);

#[test]
fn a_group_that_prints_nothing_still_gets_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let burst = Output::burst(folder.path().join("{}.txt"));
    let files = Covers.run(sales("A/x/1 A/y/1 B/z/1"), burst, Options::new()).unwrap().files;
    assert_eq!(
        files.iter().map(|file| fs::read_to_string(file).unwrap()).collect::<Vec<_>>(),
        ["x\n", "z\n"]
    );
}

#[test]
fn many_keys_with_one_name_are_numbered_in_turn() {
    let folder = tempfile::tempdir().unwrap();
    let key = |n: u32| format!("{}{n}", "x".repeat(130));
    let rows = (0..3000).map(|n| Sale { region: key(n), city: "a".into(), amount: Decimal::ONE });
    let burst = Output::burst(folder.path().join("{}.txt"));
    let files = Covers.run(rows, burst, Options::new()).unwrap().files;
    assert_eq!(names(folder.path()).len(), 3000);
    assert!(files[2999].to_str().unwrap().ends_with("x (3000).txt"));
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed_and_a_circle_is_an_error() {
    use std::os::unix::fs::symlink;
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("archive")).unwrap();
    symlink("archive/may.txt", at("current.txt")).unwrap();
    symlink("current.txt", at("latest.txt")).unwrap();
    Letters.save(sales("A/a/1"), at("latest.txt")).unwrap();
    assert!(at("latest.txt").is_symlink() && at("current.txt").is_symlink());
    assert!(fs::read_to_string(at("archive/may.txt")).unwrap().starts_with("1 of 2"));

    symlink("circle.txt", at("circle.txt")).unwrap();
    let error = Letters.save(sales("A/a/1"), at("circle.txt")).unwrap_err();
    assert!(error.to_string().contains("circle.txt: its links go round"), "{error}");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_group_and_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let file = tempfile::NamedTempFile::with_suffix(".txt").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    if chown(&file, Some(4321), Some(8765)).is_err() {
        return crate::common::skip("only root can give a file away").unwrap_or(());
    }
    Letters.save(sales("A/a/1"), &file).unwrap();
    let new = fs::metadata(&file).unwrap();
    assert_eq!((new.uid(), new.gid(), new.mode() & 0o777), (4321, 8765, 0o640));
    assert!(new.len() > 0);
}
