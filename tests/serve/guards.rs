//! Whom the server answers, and what it reads.

use serde_json::json;

use crate::server::{NUMBERS, Server, folder_of};
use crate::support::run_in;

const JSON: (&str, &str) = ("Content-Type", "application/json");
const STATE: &str = r#"{"do": "state", "lemma": "a", "statement": "true"}"#;

#[test]
fn it_listens_on_loopback_and_a_taken_port_is_an_error() {
    let server = Server::numbers();
    let port = server.host.strip_prefix("127.0.0.1:").unwrap();
    assert!(
        server
            .plumbago(&format!("serve numbers.rules --port {port}"))
            .expect(2)
            .err
            .contains("cannot listen")
    );
}

#[test]
fn other_hosts_and_origins_are_refused() {
    let server = Server::numbers();
    let (numeric, local) =
        (format!("http://{}", server.host), server.host.replace("127.0.0.1", "localhost"));
    let (longer, renamed) =
        (format!("{numeric}0"), server.host.replace("127.0.0.1", "other.invalid"));
    for header in [
        ("Host", "other.invalid"),
        ("Host", &renamed),
        ("Host", "localhost"),
        ("Origin", "http://other.invalid"),
        ("Origin", "null"),
        ("Origin", &longer),
    ] {
        assert_eq!(server.send("GET /", &[header], "").status, 403, "{header:?}");
        assert_eq!(server.send("POST /api", &[JSON, header], STATE).status, 403, "{header:?}");
    }
    assert_eq!(
        server.send("POST /api", &[JSON, ("Sec-Fetch-Site", "same-site")], STATE).status,
        403
    );
    assert_eq!(server.send("POST /api", &[("Content-Type", "text/plain")], STATE).status, 415);
    assert_eq!(server.call(json!({ "do": "show" }))["lemmas"], json!([]));

    assert_eq!(server.send("GET /", &[("Host", &local)], "").status, 200);
    assert_eq!(server.send("POST /api", &[JSON, ("Origin", &numeric)], STATE).status, 200);
}

#[test]
fn the_page_is_whole_in_the_binary_and_no_path_names_a_file() {
    let server = Server::numbers();
    for entry in
        std::fs::read_dir(crate::support::project("editor/web")).unwrap().map(Result::unwrap)
    {
        let name = entry.file_name().into_string().unwrap().replace("index.html", "");
        let reply = server.send(&format!("GET /{name}"), &[], "");
        assert!(reply.body == std::fs::read_to_string(entry.path()).unwrap(), "{name}");
        assert!(
            reply.head.contains("default-src 'none'") && !reply.head.contains("access-control")
        );
    }
    for path in ["/numbers.rules", "/../numbers.rules", "/%2e%2e/numbers.rules"] {
        assert_eq!(server.send(&format!("GET {path}"), &[], "").status, 404);
    }
    assert_eq!(server.send("GET /api", &[], "").status, 405);
}

#[test]
fn a_bad_request_fails_alone() {
    let server = Server::numbers();
    let lemma = server.state("a", "true");
    for body in
        ["", "{", r#"{"do": "dance"}"#, r#"{"do": "undo", "at": [-1]}"#, &"[".repeat(100_000)]
    {
        assert_eq!(server.send("POST /api", &[JSON], body).status, 400);
    }
    assert_eq!(server.send("POST /api", &[JSON], &" ".repeat(2 << 20)).status, 413);
    for request in [
        json!({ "do": "move", "at": [7], "tactic": "%" }),
        json!({ "do": "move", "at": [], "tactic": "% ".repeat(10_000) }),
        json!({ "do": "give", "at": [], "target": { "hypothesis": u32::MAX }, "term": "z" }),
        json!({ "do": "undo", "at": [] }),
        json!({ "do": "fold", "at": [0], "folded": true }),
        json!({ "do": "forward" }),
    ] {
        assert!(lemma.attempt(request.clone()).is_err(), "{request}");
    }
    lemma.click("goal", "⊤R").qed();
}

#[test]
fn only_the_files_folder_and_the_roots_are_read() {
    let files = [
        ("root", ""),
        ("outer.ma", "axiom p : Prop."),
        ("in/a.ma", "include \"outer.ma\"."),
        ("in/b.ma", "include \"../outer.ma\"."),
    ];
    let folder = folder_of(&files);
    for file in ["in/a.ma", "in/b.ma"] {
        let run = run_in(folder.path(), &format!("serve {file}")).expect(2);
        assert!(
            run.err.contains("outside the folders that may be read") && run.err.contains("-I"),
            "{}",
            run.err
        );
    }
    Server::start(folder, "-I . in/a.ma").state("same", "p → p").tactic("#H @H").qed();
}

#[cfg(unix)]
#[test]
fn links_do_not_lead_outside() {
    let files = [("outer.ma", "{}"), ("in/a.ma", "include \"link.ma\"."), ("in/n.rules", NUMBERS)];
    let folder = folder_of(&files);
    for link in ["in/link.ma", "in/n.rules.proofs.json"] {
        std::os::unix::fs::symlink("../outer.ma", folder.path().join(link)).unwrap();
    }
    assert!(run_in(folder.path(), "serve in/a.ma").expect(2).err.contains("outside the folders"));
    assert!(run_in(folder.path(), "serve in/n.rules").expect(2).err.contains("not a plain file"));
}

#[test]
fn a_file_that_is_refused_is_not_served() {
    let folder =
        folder_of(&[("a.rules", "nat(z"), ("b.ma", "lemma a : ∀P : Prop. P. qed."), ("c.txt", "")]);
    assert!(run_in(folder.path(), "serve a.rules").expect(1).err.contains("a.rules:1"));
    assert!(run_in(folder.path(), "serve b.ma").expect(1).err.contains("b.ma:1"));
    assert!(
        run_in(folder.path(), "serve c.txt").expect(2).err.contains("not a .rules or .ma file")
    );
    assert!(run_in(folder.path(), "serve d.ma").expect(2).err.contains("d.ma"));
}
