//! A PostgreSQL server for one test alone, which may change its certificate and its rules.

use crate::common;
use std::{
    fs,
    net::TcpListener,
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::{Path, PathBuf},
    process::Command,
};
use tempfile::TempDir;

/// It listens on loopback, and on a socket in its folder. Its superuser is `admin`.
pub struct Server {
    pub port: u16,
    folder: TempDir,
    programs: PathBuf,
    /// PostgreSQL refuses to run as root.
    user: Option<u32>,
}

impl Server {
    /// `rules` are the lines of `pg_hba.conf` for all but `admin` on the socket.
    pub fn new(rules: &str) -> Option<Self> {
        let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
        let programs = versions.map(|version| version.path().join("bin"));
        let Some(programs) = programs.filter(|bin| bin.join("initdb").exists()).max() else {
            return common::skip("PostgreSQL is not installed; source .ci/postgres");
        };
        common::tool("openssl")?;
        let folder = tempfile::tempdir().unwrap();
        let user = (folder.path().metadata().unwrap().uid() == 0).then(|| {
            let id = Command::new("id").args(["-u", "postgres"]).output().unwrap().stdout;
            String::from_utf8(id).unwrap().trim().parse().unwrap()
        });
        std::os::unix::fs::chown(folder.path(), user, None).unwrap();
        let server = Self { port: unused_port(), folder, programs, user };
        server.shell("initdb -D data -U admin -A trust --no-sync --encoding=UTF8 --locale=C");
        fs::write(
            server.path().join("data/pg_hba.conf"),
            format!("local all admin trust\n{rules}\n"),
        )
        .unwrap();
        Some(server)
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn file(&self, name: &str) -> String {
        self.path().join(name).display().to_string()
    }

    /// Runs a script in the folder, as the server's user.
    pub fn shell(&self, script: &str) {
        let output = self.command(script).output().unwrap();
        let log = fs::read_to_string(self.file("log")).unwrap_or_default();
        assert!(output.status.success(), "{}{log}", String::from_utf8_lossy(&output.stderr));
    }

    fn command(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        let path = format!("{}:{}", self.programs.display(), std::env::var("PATH").unwrap());
        command.args(["-ec", script]).current_dir(self.path()).env_clear().env("PATH", path);
        if let Some(user) = self.user {
            command.uid(user);
        }
        command
    }

    /// Starts it anew, with these settings, each as `name=value`.
    pub fn start(&self, settings: &[&str]) {
        let (port, folder) = (self.port, self.path().display());
        let settings: String = settings.iter().map(|setting| format!(" -c {setting}")).collect();
        self.shell(&format!(
            "if pg_ctl -D data status; then pg_ctl -D data stop; fi
             pg_ctl -D data -l log start -o '-F -h 127.0.0.1 -p {port} -k {folder} {settings}'"
        ));
    }

    /// Runs psql commands as `admin`.
    pub fn administer(&self, script: &str) {
        let (port, folder) = (self.port, self.path().display());
        self.shell(&format!(
            "psql -X -v ON_ERROR_STOP=1 -h {folder} -p {port} -U admin postgres <<'END'\n{script}\nEND"
        ));
    }

    /// What psql prints for `sql`, or `None` if it fails. It has no other variables.
    pub fn psql(&self, url: &str, sql: &str, variables: &[(&str, &str)]) -> Option<String> {
        let mut command = Command::new(self.programs.join("psql"));
        command.args(["-XAtw", "-c", sql, url]).env_clear().envs(variables.iter().copied());
        let output = command.output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap().trim().into())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.command("pg_ctl -D data -m immediate stop").output().ok();
    }
}

fn unused_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}
