//! Gathers the guides' programs, each as a module of `guide-programs`.

mod blocks;

use std::{env, fs, path::Path};

fn main() {
    println!("cargo::rerun-if-changed=docs/guides");
    let (mut modules, mut arms) = (String::new(), String::new());
    for page in blocks::guides() {
        for (number, block) in
            blocks::blocks(&fs::read_to_string(&page).unwrap()).iter().enumerate()
        {
            if block.label == "rust" {
                let (name, code) = (blocks::program_name(&page, number), &block.text);
                let start = "pub fn start() -> std::process::ExitCode { std::process::Termination::report(main()) }";
                modules += &format!("mod {name} {{\n{code}{start}\n}}\n");
                arms += &format!("({name:?}, {name}::start),");
            }
        }
    }
    let code = format!("{modules}const PROGRAMS: &[Program] = &[{arms}];");
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("programs.rs"), code).unwrap();
}
