//! A client of the real `plumbago rpc`, which the benchmark uses too.
#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_plumbago");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

pub fn request(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": 0, "method": method, "params": params })
}

impl Client {
    /// A server at the top of the project.
    pub fn new(options: &[&str]) -> Client {
        let mut command = Command::new(PROGRAM);
        command.arg("rpc").args(options).current_dir(PROJECT);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        Client { server, input, output: BufReader::new(output) }
    }

    /// A server with `examples/arithmetic.ma`, and its scope.
    pub fn arithmetic() -> (Client, Value) {
        let mut client = Client::new(&[]);
        let scope = client.ok("load", json!({ "path": "examples/arithmetic.ma" }))["scope"].take();
        (client, scope)
    }

    pub fn send(&mut self, line: impl AsRef<[u8]>) {
        self.input.write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        assert!(self.output.read_line(&mut line).unwrap() > 0, "{:?}", self.server.wait());
        line
    }

    pub fn exchange(&mut self, line: impl AsRef<[u8]>) -> Value {
        self.send(line);
        serde_json::from_str(&self.line()).unwrap()
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.exchange(request(method, params).to_string())
    }

    #[track_caller]
    pub fn ok(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }

    #[track_caller]
    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert!(response.get("result").is_none(), "{:.400}", response.to_string());
        response["error"].take()
    }

    /// The stable code of the error that a request gets.
    #[track_caller]
    pub fn code(&mut self, method: &str, params: Value) -> String {
        self.error(method, params)["data"]["code"].as_str().unwrap().into()
    }

    /// The state after these steps of a proof of `statement`, as the last response gives it.
    #[track_caller]
    pub fn prove(&mut self, scope: &Value, statement: &str, steps: &[&str]) -> Value {
        let mut last = self.ok("start", json!({ "scope": scope, "statement": statement }));
        for step in steps {
            last = self.ok("run", json!({ "state": last["state"], "tactic": step }));
        }
        last
    }

    /// The resident memory of the server, in bytes.
    pub fn resident(&mut self) -> u64 {
        self.ok("status", json!({}))["resident"].as_u64().expect("the system tells the memory")
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
