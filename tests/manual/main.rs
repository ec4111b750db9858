//! Holds the manual to the code. `UPDATE_GUIDES=1` writes what the programs print into the guides.

mod blocks;

use blocks::{blocks, guides, program_name};
use itertools::Itertools;
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Parts a command at its blanks, but for those within `'`.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('\'').enumerate();
    parts
        .flat_map(
            |(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

/// Standard output and then standard error, with a line for each page break.
fn printed(command: &str, program: &str, folder: &Path) -> String {
    let bytes = match &words(command)[..] {
        ["cat", name] => fs::read(folder.join(name)).unwrap(),
        [tool @ "cargo", "run", rest @ ..] | [tool @ "report-record", rest @ ..] => {
            let program = if *tool == "cargo" { program } else { tool };
            let mut run = Command::new(env!("CARGO_BIN_EXE_guide-programs"));
            run.args(rest.strip_prefix(&["--"]).unwrap_or(rest)).env("GUIDE_PROGRAM", program);
            let output = run.current_dir(folder).output().unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.success() || errors.starts_with("error: "),
                "{program}: {errors}"
            );
            [output.stdout, output.stderr].concat()
        }
        _ => panic!("{program}: cannot run `{command}`"),
    };
    let text = String::from_utf8(bytes).unwrap().replace('\x0c', "<new page>\n");
    text.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The page, with what its commands print today.
fn as_it_runs(path: &Path, page: &str) -> String {
    let (folder, blocks) = (tempfile::tempdir().unwrap(), blocks(page));
    let (mut made, mut copied, mut program) = (String::new(), 0, String::new());
    for (number, block) in blocks.iter().enumerate() {
        if let Some(name) = block.label.strip_prefix("text file=") {
            let file = folder.path().join(name);
            fs::create_dir_all(file.parent().unwrap())
                .and_then(|()| fs::write(file, &block.text))
                .unwrap();
        } else if let Some(file) = block.label.strip_prefix("rust from=") {
            let whole = fs::read_to_string(Path::new(ROOT).join(file)).unwrap();
            assert!(whole.contains(&block.text), "{file} lacks:\n{}", block.text);
        } else if block.label.starts_with("rust") {
            program = program_name(path, number);
            let mut own =
                blocks[number + 1..].iter().take_while(|next| !next.label.starts_with("rust"));
            assert!(
                block.label == "rust" && own.any(|next| next.label == "console"),
                "{program} is not run"
            );
        } else if block.label == "console" {
            made += &page[copied..block.bytes.start];
            for command in block.text.lines().filter_map(|line| line.strip_prefix("$ ")) {
                made += &format!("$ {command}\n{}", printed(command, &program, folder.path()));
            }
            copied = block.bytes.end;
        }
    }
    made + &page[copied..]
}

#[test]
fn each_guide_shows_what_its_programs_print() {
    for path in guides() {
        let page = fs::read_to_string(&path).unwrap();
        let made = as_it_runs(&path, &page);
        if made != page {
            assert!(
                std::env::var_os("UPDATE_GUIDES").is_some(),
                "{} should be:\n{made}",
                path.display()
            );
            fs::write(path, made).unwrap();
        }
    }
}

fn pages_in(folder: &str) -> Vec<PathBuf> {
    let paths =
        fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

#[test]
fn each_link_leads_to_its_file_and_heading_and_the_readme_lists_each_page() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for path in ["", "docs", "docs/guides", "docs/reference"].map(pages_in).concat() {
        let name = path.strip_prefix(ROOT).unwrap().display().to_string();
        assert!(name == "README.md" || readme.contains(&name), "the README lacks {name}");
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split("```").step_by(2).join("");
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(
                target.exists()
                    && (heading.is_empty() || fs::read_to_string(target).is_ok_and(has_heading)),
                "{name}: {link}"
            );
        }
    }
}

#[test]
fn each_page_of_the_reference_has_its_code_compiled() {
    for path in pages_in("docs/reference") {
        let name = path.strip_prefix(ROOT).unwrap().display().to_string();
        assert!(include_str!("lib.rs").contains(&name), "{name}");
    }
}
