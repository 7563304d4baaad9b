//! A running server on files of its own, and the requests that its page would make.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Run, project, run_in};

pub const NUMBERS: &str = include_str!("numbers.rules");

pub struct Server {
    pub folder: TempDir,
    arguments: String,
    process: Child,
    /// `127.0.0.1:port`
    pub host: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

pub fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn spawn(folder: &Path, arguments: &str) -> (Child, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_plumbago"));
    command.current_dir(folder).arg("serve").args(arguments.split_whitespace());
    let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
    match line.strip_prefix("http://").and_then(|rest| rest.strip_suffix("/\n")) {
        Some(host) => (process, host.into()),
        None => panic!("{}", String::from_utf8_lossy(&process.wait_with_output().unwrap().stderr)),
    }
}

impl Server {
    pub fn start(folder: TempDir, arguments: &str) -> Server {
        let (process, host) = spawn(folder.path(), arguments);
        Server { folder, arguments: arguments.into(), process, host }
    }

    pub fn of(name: &str, text: &str) -> Server {
        Server::start(folder_of(&[(name, text)]), name)
    }

    pub fn numbers() -> Server {
        Server::of("numbers.rules", NUMBERS)
    }

    /// Serves a file of a copy of `library/`.
    pub fn library(file: &str) -> Server {
        let (folder, library) = (folder_of(&[]), project("library"));
        for entry in walkdir::WalkDir::new(&library).min_depth(1) {
            let from = entry.unwrap().into_path();
            let to = folder.path().join(from.strip_prefix(&library).unwrap());
            if from.is_dir() { std::fs::create_dir(to) } else { std::fs::copy(from, to).map(drop) }
                .unwrap();
        }
        Server::start(folder, &format!("-I . {file}"))
    }

    fn stop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }

    /// Kills it with no warning, lets `between` happen, and starts it again.
    pub fn restart(&mut self, between: impl FnOnce(&Server)) {
        self.stop();
        between(self);
        (self.process, self.host) = spawn(self.folder.path(), &self.arguments);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn plumbago(&self, line: &str) -> Run {
        run_in(self.folder.path(), line)
    }

    /// Sends a request line, headers and a body. `Host` is the server's own unless it is given.
    pub fn send(&self, line: &str, headers: &[(&str, &str)], body: &str) -> Reply {
        let mut text = format!("{line} HTTP/1.1\r\nConnection: close\r\n");
        let host =
            headers.iter().all(|header| header.0 != "Host").then_some(("Host", &self.host[..]));
        for (name, value) in headers.iter().chain(&host) {
            text += &format!("{name}: {value}\r\n");
        }
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{text}Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// The answer, or the message of the refusal.
    pub fn attempt(&self, request: Value) -> Result<Value, String> {
        let headers = [("Content-Type", "application/json")];
        let reply = self.send("POST /api", &headers, &request.to_string());
        let body: Value = serde_json::from_str(&reply.body).unwrap();
        if reply.status == 200 { Ok(body) } else { Err(text(&body["error"]["message"]).into()) }
    }

    #[track_caller]
    pub fn call(&self, request: Value) -> Value {
        self.attempt(request).unwrap()
    }

    #[track_caller]
    pub fn state(&self, name: &str, statement: &str) -> Lemma<'_> {
        self.call(json!({ "do": "state", "lemma": name, "statement": statement }));
        self.lemma(name)
    }

    pub fn lemma(&self, name: &str) -> Lemma<'_> {
        Lemma { server: self, name: name.into() }
    }

    /// Saves, and gives the names that `plumbago check` accepts in the script, with no axiom.
    #[track_caller]
    pub fn save_and_check(&self) -> Vec<String> {
        let saved = self.call(json!({ "do": "save" }));
        let arguments = ["check", "--deny-axioms", "--format", "json", text(&saved["path"])];
        let run = crate::support::plumbago_in(self.folder.path(), arguments).expect(0);
        let names = run.with_status("accepted");
        names.iter().filter_map(|name| Some(name.split_once("_proofs.")?.1.into())).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A lemma on a server. Its methods work on its first open goal.
pub struct Lemma<'s> {
    server: &'s Server,
    name: String,
}

fn leaves(node: &Value, found: &mut Vec<Value>) {
    found.extend((node["open"] == true).then(|| node.clone()));
    items(&node["premises"]).iter().for_each(|premise| leaves(premise, found));
}

impl Lemma<'_> {
    pub fn attempt(&self, mut request: Value) -> Result<Value, String> {
        request["lemma"] = self.name.as_str().into();
        self.server.attempt(request)
    }

    #[track_caller]
    pub fn call(&self, request: Value) -> Value {
        self.attempt(request).unwrap()
    }

    pub fn view(&self) -> Value {
        self.call(json!({ "do": "show" }))["current"].take()
    }

    pub fn leaves(&self) -> Vec<Value> {
        let mut found = Vec::new();
        leaves(&self.view()["tree"], &mut found);
        found
    }

    /// Each open goal, with the hypotheses that are statements.
    pub fn goals(&self) -> Vec<String> {
        let show = |leaf: &Value| {
            let facts = items(&leaf["sequent"]["hypotheses"])
                .iter()
                .filter(|hypothesis| hypothesis["fact"] == true);
            let facts: Vec<_> = facts.map(|fact| text(&fact["text"])).collect();
            format!("{} ⊢ {}", facts.join("; "), text(&leaf["sequent"]["goal"])).trim().to_owned()
        };
        self.leaves().iter().map(show).collect()
    }

    /// The address of a goal, and what `clicked` is in it: `goal`, `@rule`, or a hypothesis by its
    /// name or its statement. `2:` before it means the second open goal.
    #[track_caller]
    fn aim(&self, clicked: &str) -> (Value, Value) {
        let (number, clicked) = clicked.split_once(':').unwrap_or(("1", clicked));
        let leaf = self.leaves().remove(number.parse::<usize>().unwrap() - 1);
        let mut hypotheses = items(&leaf["sequent"]["hypotheses"]).iter();
        let target = match hypotheses
            .find(|hypothesis| hypothesis["name"] == clicked || hypothesis["text"] == clicked)
        {
            Some(fact) => json!({ "hypothesis": fact["position"] }),
            None if clicked == "goal" => json!("goal"),
            None => {
                json!({ "rule": clicked.strip_prefix('@').unwrap_or_else(|| panic!("no {clicked} in {:?}", self.goals())) })
            }
        };
        (leaf["at"].clone(), target)
    }

    #[track_caller]
    pub fn offers(&self, clicked: &str) -> Vec<Value> {
        let (at, target) = self.aim(clicked);
        items(&self.call(json!({ "do": "offers", "at": at, "target": target }))["moves"]).to_vec()
    }

    #[track_caller]
    pub fn rules(&self, clicked: &str) -> Vec<String> {
        self.offers(clicked).iter().map(|offer| text(&offer["rule"]).into()).collect()
    }

    /// Makes the first move on offer that has this rule or title.
    #[track_caller]
    pub fn click(&self, clicked: &str, chosen: &str) -> &Self {
        let offers = self.offers(clicked);
        let Some(offer) =
            offers.iter().find(|offer| offer["rule"] == chosen || offer["title"] == chosen)
        else {
            let titles: Vec<_> = offers.iter().map(|offer| text(&offer["title"])).collect();
            panic!("{clicked} offers {titles:?} and not {chosen}, in {:?}", self.goals());
        };
        let (at, tactic, rule, cases) =
            (self.aim(clicked).0, &offer["tactic"], &offer["rule"], &offer["cases"]);
        self.call(
            json!({ "do": "move", "at": at, "tactic": tactic, "rule": rule, "cases": cases }),
        );
        self
    }

    #[track_caller]
    pub fn give(&self, clicked: &str, term: &str) -> &Self {
        let (at, target) = self.aim(clicked);
        self.call(json!({ "do": "give", "at": at, "target": target, "term": term }));
        self
    }

    pub fn try_tactic(&self, tactic: &str) -> Result<Value, String> {
        self.attempt(json!({ "do": "move", "at": self.aim("goal").0, "tactic": tactic }))
    }

    #[track_caller]
    pub fn tactic(&self, tactic: &str) -> &Self {
        self.try_tactic(tactic).unwrap();
        self
    }

    pub fn is_proved(&self) -> bool {
        self.view()["verdict"]["accepted"] == true
    }

    #[track_caller]
    pub fn qed(&self) {
        assert!(self.is_proved(), "{:?} {}", self.goals(), self.view()["verdict"]);
    }
}

/// States `nat(X) → add(X, z, X)` and begins its induction.
pub fn add_zero(server: &Server) -> Lemma<'_> {
    let lemma = server.state("add_zero", "nat(X) → add(X, z, X)");
    lemma.click("goal", "Induction on nat(X)");
    lemma
}

pub fn prove_add_zero(server: &Server) {
    add_zero(server).click("goal", "Add-Z").click("goal", "Add-S").click("goal", "IH").qed();
}
