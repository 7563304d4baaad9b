//! JSON-RPC 2.0 itself, and lines that are not that.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, PROGRAM, request};

fn id_and_code(response: &Value) -> (Value, Option<i64>) {
    assert_eq!(response["jsonrpc"], "2.0");
    (response.get("id").expect("an id").clone(), response["error"]["code"].as_i64())
}

#[test]
fn an_id_comes_back_as_it_was_written() {
    let mut client = Client::new(&[]);
    let ids =
        ["7", "-1", "1.50", "123456789012345678901234567890", "null", r#""é\n""#, r#"{"a":[]}"#];
    for id in ids {
        client.send(format!(r#"{{"jsonrpc":"2.0","method":"release","id":{id}}}"#));
        let expected = format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{{"released":0}}}}"#);
        assert_eq!(client.line().trim_end(), expected);
    }
}

#[test]
fn a_notification_is_done_and_not_answered() {
    let (mut client, scope) = Client::arithmetic();
    client.send(
        json!({ "jsonrpc": "2.0", "method": "release", "params": { "scopes": [scope] } })
            .to_string(),
    );
    client.send(r#"{"jsonrpc":"2.0","method":"nothing"}"#);
    client.send(r#"[{"jsonrpc":"2.0","method":"run"},{"jsonrpc":"2.0","method":"status"}]"#);
    client.send(" \r");
    assert_eq!(client.ok("status", json!([]))["scopes"], 0);
}

#[test]
fn a_batch_is_answered_in_order_and_its_requests_fail_alone() {
    let mut client = Client::new(&[]);
    let batch = json!([
        { "jsonrpc": "2.0", "id": "a", "method": "load", "params": { "text": "axiom A: Prop." } },
        { "jsonrpc": "2.0", "method": "status" },
        [],
        { "jsonrpc": "2.0", "id": "b", "method": "nothing" },
        { "jsonrpc": "2.0", "id": "c", "method": "infer", "params": { "scope": 1, "term": "A" } },
    ]);
    let responses = client.exchange(batch.to_string());
    let found: Vec<_> = responses.as_array().unwrap().iter().map(id_and_code).collect();
    let (a, b, c) = (json!("a"), json!("b"), json!("c"));
    assert_eq!(found, [(a, None), (Value::Null, Some(-32600)), (b, Some(-32601)), (c, None)]);
    assert_eq!(responses[3]["result"]["type"], "Prop");
}

#[test]
fn a_bad_line_gets_the_standard_code_and_every_state_survives() {
    let (mut client, scope) = Client::arithmetic();
    let state = client.prove(&scope, "0 = 0", &["%"])["state"].take();
    let deep = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
    let deep_params =
        format!(r#"{{"jsonrpc":"2.0","id":1,"method":"run","params":{{"a":{deep}}}}}"#);
    let (unclosed, long) = ("[".repeat(1_000_000), "x".repeat(20 << 20));
    let lines: [(&[u8], Option<u8>, i64); 16] = [
        (b"{", None, -32700),
        (b"{} {}", None, -32700),
        (b"\0", None, -32700),
        (b"{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"\xff\"}", None, -32700),
        (unclosed.as_bytes(), None, -32700),
        (long.as_bytes(), None, -32600),
        (b"[]", None, -32600),
        (b"3", None, -32600),
        (br#"{"jsonrpc":"2.0","method":1}"#, None, -32600),
        (br#"{"id":1,"method":"status"}"#, Some(1), -32600),
        (br#"{"jsonrpc":"1.0","id":1,"method":"status"}"#, Some(1), -32600),
        (br#"{"jsonrpc":"2.0","id":1,"method":"status","params":3}"#, Some(1), -32600),
        (br#"{"jsonrpc":"2.0","id":1,"method":"Status"}"#, Some(1), -32601),
        (br#"{"jsonrpc":"2.0","id":1,"method":"goals","params":[2]}"#, Some(1), -32602),
        (
            br#"{"jsonrpc":"2.0","id":1,"method":"load","params":{"text":"\ud800"}}"#,
            Some(1),
            -32602,
        ),
        (deep_params.as_bytes(), Some(1), -32602),
    ];
    for (line, id, code) in lines {
        let shown = String::from_utf8_lossy(&line[..line.len().min(80)]);
        assert_eq!(id_and_code(&client.exchange(line)), (json!(id), Some(code)), "{shown}");
    }
    assert_eq!(client.ok("finish", json!({ "state": state }))["verdict"], "accepted");
}

#[test]
fn a_line_may_be_just_as_long_as_the_limit() {
    let (mut client, line) = (Client::new(&[]), request("status", json!({})).to_string());
    let padded = |length: usize| line.clone() + &" ".repeat(length - line.len());
    assert_eq!(client.exchange(padded((4 << 20) + 1))["error"]["data"]["code"], "limit.line");
    assert_eq!(client.exchange(padded(4 << 20))["result"]["states"], 0);
}

#[test]
fn a_wrong_parameter_is_named() {
    let (mut client, scope) = Client::arithmetic();
    for (params, named) in [
        (json!({ "scope": scope }), "`term`"),
        (json!({ "scope": scope, "term": 3 }), "term:"),
        (json!({ "scope": -1, "term": "O" }), "scope:"),
        (json!({ "term": "O" }), "`scope`"),
        (json!({ "scope": scope, "goal": 0, "term": "O" }), "`goal`"),
        (json!({ "scope": scope, "term": "O", "stratgey": "whnf" }), "`stratgey`"),
        (json!({ "scope": scope, "term": "O", "strategy": "lazy" }), "strategy:"),
        (json!({ "scope": scope, "term": "O", "budget": 3 }), "budget:"),
        (json!({ "scope": scope, "term": "O", "budget": { "steps": -1 } }), "budget.steps:"),
        (json!({ "scope": scope, "term": "O", "budget": { "seconds": -1 } }), "budget.seconds:"),
        (json!({ "scope": scope, "term": "O", "budget": { "seconds": 1e300 } }), "budget.seconds:"),
    ] {
        let error = client.error("reduce", params);
        assert!(
            error["code"] == -32602 && error["message"].as_str().unwrap().contains(named),
            "{error}"
        );
    }
}

#[test]
fn the_last_line_needs_no_end_and_the_server_exits_after_it() {
    let mut command = Command::new(PROGRAM);
    let mut server =
        command.arg("rpc").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    write!(server.stdin.take().unwrap(), "{0}\r\n{0}", request("status", json!({}))).unwrap();
    let run = server.wait_with_output().unwrap();
    assert!(run.status.success());
    assert_eq!(String::from_utf8(run.stdout).unwrap().matches("\"result\"").count(), 2);
}
