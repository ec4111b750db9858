//! The folders import as `docs/architecture.md` says.

use std::{fs, path::Path};

fn sources(path: &Path, all: &mut String) {
    match fs::read_dir(path) {
        Ok(entries) => entries.for_each(|entry| sources(&entry.unwrap().path(), all)),
        Err(_) if path.extension().is_none_or(|extension| extension != "rs") => {}
        Err(_) => all.extend(
            fs::read_to_string(path)
                .unwrap()
                .lines()
                .filter(|line| !line.trim_start().starts_with("//")),
        ),
    }
}

/// The first name of each path that starts with `crate::`.
fn imported(code: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        let (mut depth, mut starts) = (0, vec![0]);
        for (at, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match c {
                _ if depth == 0 => break,
                '{' | ',' if depth == 1 => starts.push(at + 1),
                _ => {}
            }
        }
        names.extend(starts.into_iter().filter_map(|at| {
            path[at..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()
        }));
    }
    names
}

#[test]
fn each_folder_imports_only_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let rows =
        page.split("## Folders").nth(1).unwrap().lines().filter(|line| line.starts_with("| `"));
    let rows: Vec<Vec<_>> = rows
        .map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect())
        .collect();
    let rank = |name: &str| rows.iter().position(|row| row.contains(&name));
    for entry in fs::read_dir(root.join("report-core/src")).unwrap() {
        let (path, mut code) = (entry.unwrap().path(), String::new());
        let folder = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "bin"].contains(&folder) {
            continue;
        }
        let own = rank(folder).unwrap_or_else(|| panic!("`{folder}` is not in the table"));
        sources(&path, &mut code);
        for name in imported(&code) {
            let is_exception =
                name == folder || folder == "report" && ["run", "output"].contains(&name);
            assert!(
                is_exception || rank(name).is_none_or(|other| other < own),
                "`{folder}` imports `{name}`"
            );
        }
    }
}
