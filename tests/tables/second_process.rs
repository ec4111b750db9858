//! A test's work in another process, for locks and for an environment of its own.
//!
//! The test program runs itself, with only the calling test. That test starts by calling `serve`.

use std::{env, process::Command};

const TASK: &str = "REPORT_TEST_TASK";
const MARK: &str = "\nanswer: ";

/// In the second process, answers the task and exits. In the first, does nothing.
pub fn serve(work: impl FnOnce(&str) -> String) {
    if let Ok(task) = env::var(TASK) {
        print!("{MARK}{}", work(&task));
        std::io::Write::flush(&mut std::io::stdout()).unwrap();
        std::process::exit(0);
    }
}

/// The answer to `task`, and what the process wrote to standard error. It has no other variables.
pub fn ask(task: &str, variables: &[(&str, &str)]) -> (String, String) {
    let output = Command::new(env::current_exe().unwrap())
        .args([std::thread::current().name().unwrap(), "--exact", "--nocapture"])
        .env_clear()
        .envs(variables.iter().copied())
        .env(TASK, task)
        .output()
        .unwrap();
    let [text, errors] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    let Some((_, answer)) = text.split_once(MARK) else { panic!("no answer:\n{text}\n{errors}") };
    (answer.into(), errors)
}
