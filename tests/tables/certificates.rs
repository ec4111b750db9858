//! A certificate is accepted just where psql accepts it.

use crate::{fixtures::*, own_server::Server, second_process};
use itertools::iproduct;
use report_core::{Error, Options, Output, prelude::*};

#[derive(Record)]
struct Answer {
    answer: String,
}

const WAY: &str = "SELECT CASE WHEN ssl THEN 'tls' ELSE 'plain' END AS answer \
                   FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

fn way(url: &str) -> Result<String, Error> {
    Ok(all(Table::<Answer>::new(url).query(WAY))?.remove(0).answer)
}

/// As `way`, in a run, which keeps its warnings from standard error.
fn way_in_run(url: &str) -> Result<String, Error> {
    report!(
        struct Asking {
            answer: String,
        },
        main_file = Answer,
        on_body = |_, at| self.answer.clone_from(&at.row.answer),
    );
    let mut report = Asking { answer: String::new() };
    report.run(Table::<Answer>::new(url).query(WAY), Output::null(), Options::new())?;
    Ok(report.answer)
}

/// Those with RSA keys follow the recipes of PostgreSQL's manual.
const CERTIFICATES: &str = r#"
    umask 077
    kind='-newkey rsa:2048'
    request() { openssl req -new -nodes -text $kind -out $1.csr -keyout $1.key -subj "/CN=$2"; }
    # The file, the common name, the issuer, the extensions and the days.
    sign() {
        request $1 "$2"
        printf "$4" >extensions
        openssl x509 -req -in $1.csr -text -days ${5:-365} ${4:+-extfile extensions} \
            -CA $3.crt -CAkey $3.key -CAcreateserial -out $1.crt
    }
    root() {
        request $1 "$2"
        printf "$3" >extensions
        openssl x509 -req -in $1.csr -text -days 3650 ${3:+-extfile extensions} \
            -signkey $1.key -out $1.crt
    }
    below() { sign $1 db.test $2; cat $2.crt >>$1.crt; }
    ca='subjectKeyIdentifier=hash\nbasicConstraints=critical,CA:true'

    openssl req -new -x509 -days 365 -nodes -text -out self.crt -keyout self.key -subj /CN=db.test
    root root root.test "$ca"
    sign direct db.test root
    sign middle middle.test root "$ca"
    below chained middle

    kind='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1'
    cat root.crt middle.crt >both.crt
    sign alone db.test middle
    sign client reader root
    sign far_client reader middle
    sign expired db.test root '' -1
    sign named db.test root 'subjectAltName=DNS:other.test,DNS:*.wild.test,IP:127.0.0.1'
    sign address 127.0.0.1 root 'subjectAltName=DNS:other.test'
    sign for_clients db.test root 'extendedKeyUsage=clientAuth'
    sign strange db.test root '1.2.3.4=critical,ASN1:NULL'
    below by_server direct
    sign leaf leaf.test root 'basicConstraints=CA:false' && below by_leaf leaf
    sign old old.test root && below by_old old
    sign lapsed lapsed.test root "$ca" -1 && below by_lapsed lapsed
    sign last last.test root "$ca,pathlen:0" && sign extra extra.test last "$ca"
    below too_deep extra && cat last.crt >>too_deep.crt
    root twin root.test "$ca" && below forged twin
    root first first.test && sign by_first db.test first
    root limited limited.test "$ca\nnameConstraints=critical,permitted;DNS:db.test"
    sign inside db.test limited 'subjectAltName=DNS:db.test'
    sign outside other.test limited 'subjectAltName=DNS:other.test'
    sign bare_outside other.test limited 'basicConstraints=CA:false'
    root postal postal.test "$ca\nnameConstraints=critical,permitted;email:db.test"
    sign mailed db.test/emailAddress=a@other.test postal 'subjectAltName=DNS:db.test'
    sign netscape_client db.test root 'nsCertType=client'
    sign netscape_server db.test root 'nsCertType=critical,server'
    sign no_signer signer.test root "$ca\nkeyUsage=digitalSignature" && below by_no_signer no_signer
    sign clients_only clients.test root "$ca\nextendedKeyUsage=clientAuth"
    below by_clients_only clients_only
"#;

struct Secure(Server);

impl Secure {
    fn new(rules: &str) -> Option<Self> {
        let server = Server::new(rules)?;
        server.shell(CERTIFICATES);
        Some(Self(server))
    }

    fn present(&self, name: &str, settings: &[&str]) {
        let files = [format!("ssl_cert_file=../{name}.crt"), format!("ssl_key_file=../{name}.key")];
        self.0.start(&[&["ssl=on", &files[0], &files[1]], settings].concat());
    }

    fn url(&self, host: &str, mode: &str, roots: &str) -> String {
        let (port, roots) = (self.0.port, self.0.file(&format!("{roots}.crt")));
        format!(
            "postgres://admin@{host}:{port}/postgres?hostaddr=127.0.0.1&sslmode={mode}&sslrootcert={roots}"
        )
    }

    /// The way that both connect, or else our error.
    #[track_caller]
    fn agreed(&self, url: &str) -> String {
        let ours = way_in_run(url);
        let theirs = self.0.psql(url, WAY, &[("HOME", &self.0.file("nowhere"))]);
        assert_eq!(ours.as_ref().ok(), theirs.as_ref(), "{url}: {ours:?}");
        ours.unwrap_or_else(|error| error.to_string())
    }
}

const ANYONE: &str = "host all all 127.0.0.1/32 trust";

#[test]
fn the_manuals_certificates_work_in_each_mode_as_in_psql() {
    let Some(server) = Secure::new(ANYONE) else { return };
    let modes = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
    for (name, root, version) in
        [("self", "self", 3), ("direct", "root", 3), ("direct", "root", 2), ("chained", "root", 3)]
    {
        server.present(name, &[&format!("ssl_max_protocol_version=TLSv1.{version}")]);
        for (mode, roots) in iproduct!(modes, ["absent", "self", "root", "middle", name]) {
            server.agreed(&server.url("db.test", mode, roots));
        }
        assert_eq!(server.agreed(&server.url("DB.test", "verify-full", root)), "tls");
        assert_eq!(server.agreed(&server.url("other.test", "verify-ca", root)), "tls");
        assert_eq!(server.agreed(&server.url("db.test", "prefer", "absent")), "tls");
        let misnamed = server.agreed(&server.url("other.test", "verify-full", root));
        assert_holds(&misnamed, &["not valid for name `other.test`, only for `db.test`"]);
    }
}

#[test]
fn a_chain_and_its_names_are_judged_as_in_psql() {
    let Some(server) = Secure::new(ANYONE) else { return };
    let mut presented = "";
    for (name, roots, host, outcome) in [
        ("alone", "both", "db.test", "tls"),
        ("alone", "root", "db.test", "`CN=middle.test` is not trusted"),
        ("alone", "middle", "db.test", "`CN=root.test` is not trusted"),
        ("by_first", "first", "db.test", "tls"),
        ("named", "root", "other.test", "tls"),
        ("named", "root", "a.wild.test", "tls"),
        ("named", "root", "127.0.0.1", "tls"),
        ("named", "root", "db.test", "not valid for name"),
        ("named", "root", "wild.test", "not valid for name"),
        ("named", "root", "a.b.wild.test", "not valid for name"),
        ("address", "root", "127.0.0.1", "tls"),
        ("expired", "root", "db.test", "`CN=db.test` has expired"),
        ("by_lapsed", "root", "db.test", "`CN=lapsed.test` has expired"),
        ("for_clients", "root", "db.test", "not meant for a server"),
        ("strange", "root", "db.test", "not meant for a server"),
        ("by_server", "root", "db.test", "is not trusted"),
        ("by_leaf", "root", "db.test", "`CN=leaf.test` may not sign"),
        ("by_old", "root", "db.test", "`CN=old.test` may not sign"),
        ("too_deep", "root", "db.test", "`CN=last.test` may not sign"),
        ("forged", "root", "db.test", "certificate is refused"),
        ("netscape_client", "root", "db.test", "not meant for a server"),
        ("netscape_server", "root", "db.test", "tls"),
        ("by_no_signer", "root", "db.test", "`CN=signer.test` may not sign"),
        ("by_clients_only", "root", "db.test", "`CN=clients.test` is not meant for a server"),
        ("bare_outside", "limited", "other.test", "limits names"),
        ("mailed", "postal", "db.test", "limits names"),
        ("inside", "limited", "db.test", "tls"),
        ("outside", "limited", "other.test", "limits names"),
    ] {
        if std::mem::replace(&mut presented, name) != name {
            server.present(name, &[]);
        }
        let found = server.agreed(&server.url(host, "verify-full", roots));
        assert!(found.contains(outcome), "{name}, {roots}, {host}: {found}");
        server.agreed(&server.url(host, "verify-ca", roots));
    }
}

#[test]
fn a_signature_must_be_of_the_algorithm_that_was_signed() {
    const SHA256_WITH_RSA: &[u8] = b"\x2A\x86\x48\x86\xF7\x0D\x01\x01\x0B";
    let Some(server) = Secure::new(ANYONE) else { return };
    server.0.shell("openssl x509 -in direct.crt -outform DER -out direct.der");
    let mut der = std::fs::read(server.0.file("direct.der")).unwrap();
    // The body now names SHA-384, and is signed anew with SHA-256.
    let at = der.windows(SHA256_WITH_RSA.len()).position(|found| found == SHA256_WITH_RSA);
    der[at.unwrap() + SHA256_WITH_RSA.len() - 1] += 1;
    let body_end = 8 + usize::from(u16::from_be_bytes([der[6], der[7]]));
    std::fs::write(server.0.file("body"), &der[4..body_end]).unwrap();
    std::fs::write(server.0.file("unsigned"), &der[..der.len() - 256]).unwrap();
    server.0.shell(
        "openssl dgst -sha256 -sign root.key body | cat unsigned - |
         openssl x509 -inform DER -out direct.crt",
    );
    server.present("direct", &[]);
    assert_holds(&server.agreed(&server.url("db.test", "verify-ca", "root")), &["is refused"]);
}

#[test]
fn a_client_signs_in_the_way_that_the_server_allows() {
    second_process::serve(|url| way(url).unwrap_or_else(|error| error.to_string()));
    let Some(server) = Secure::new(
        "hostssl all reader 127.0.0.1/32 cert
         hostssl all secure 127.0.0.1/32 trust
         hostnossl all plain 127.0.0.1/32 trust",
    ) else {
        return;
    };
    server.present("direct", &["ssl_ca_file=../root.crt"]);
    server.0.administer("CREATE USER reader; CREATE USER secure; CREATE USER plain");
    let url = |user, mode| format!("{}&user={user}", server.url("db.test", mode, "root"));
    assert_eq!(server.agreed(&url("secure", "allow")), "tls");
    assert_eq!(server.agreed(&url("plain", "prefer")), "plain");
    assert_holds(&server.agreed(&url("plain", "require")), &["pg_hba.conf"]);

    let with = |certificate, key| {
        let (certificate, key) = (server.0.file(certificate), server.0.file(key));
        format!("{}&sslcert={certificate}&sslkey={key}", url("reader", "verify-full"))
    };
    server.0.shell("umask 077; openssl pkey -in client.key -outform DER -out client.der");
    assert_eq!(server.agreed(&with("client.crt", "client.key")), "tls");
    assert_eq!(server.agreed(&with("client.crt", "client.der")), "tls");
    let far = with("far_client.crt", "far_client.key");
    assert_eq!(server.agreed(&far.replace("root.crt", "both.crt")), "tls");
    assert_holds(&server.agreed(&far), &["cannot connect"]);
    assert_holds(&server.agreed(&with("client.crt", "alone.key")), &["is not the key of"]);
    assert_holds(&server.agreed(&with("client.crt", "absent.key")), &["`sslkey` must name"]);
    assert_holds(&server.agreed(&with("absent.crt", "absent.key")), &["client certificate"]);

    server.0.shell(
        "mkdir -p home/.postgresql; cp root.crt home/.postgresql
         cp client.crt home/.postgresql/postgresql.crt; cp client.key home/.postgresql/postgresql.key",
    );
    let [home, nowhere, root, certificate, key] =
        ["home", "nowhere", "root.crt", "client.crt", "client.key"].map(|name| server.0.file(name));
    let bare = |user, host| {
        format!("postgres://{user}@{host}:{}/postgres?hostaddr=127.0.0.1", server.0.port)
    };
    let full = ("PGSSLMODE", "verify-full");
    let named = [("PGSSLROOTCERT", &root[..]), ("PGSSLCERT", &certificate), ("PGSSLKEY", &key)];
    for variables in
        [vec![full, ("HOME", &home)], [&[full, ("HOME", &nowhere)], &named[..]].concat()]
    {
        let url = bare("reader", "db.test");
        assert_eq!(second_process::ask(&url, &variables).0, "tls");
        assert_eq!(server.0.psql(&url, WAY, &variables).as_deref(), Some("tls"));
    }

    // Anyone can get a certificate from one of the system's roots, for a name of their own.
    for (mode, roots) in iproduct!(["verify-ca", "verify-full"], ["", "system"]) {
        let variables = [
            ("HOME", &nowhere[..]),
            ("SSL_CERT_FILE", &root),
            ("PGSSLMODE", mode),
            ("PGSSLROOTCERT", roots),
        ];
        assert_eq!(second_process::ask(&bare("secure", "db.test"), &variables).0, "tls");
        let (answer, _) = second_process::ask(&bare("secure", "other.test"), &variables);
        assert_holds(&answer, &["not valid for name"]);
    }

    let untrusted = format!("{}&user=plain", server.url("db.test", "prefer", "self"));
    let (answer, warnings) = second_process::ask(&untrusted, &[("HOME", &nowhere)]);
    assert_eq!(answer, "plain");
    assert_holds(&warnings, &["is not encrypted", "is not trusted"]);
    let revoking = format!("{}&sslcrl={root}", url("secure", "prefer"));
    assert_says(way(&revoking), &["`sslcrl` is not supported"]);
    let revoking = format!("{}&sslcrl={root}", bare("secure", "db.test"));
    let variables = [full, ("HOME", &nowhere), ("SSL_CERT_FILE", &root)];
    assert_holds(&second_process::ask(&revoking, &variables).0, &["`sslcrl` is not supported"]);
}
