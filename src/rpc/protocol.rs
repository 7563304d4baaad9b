//! JSON-RPC 2.0 over lines: framing, batches, notifications and ids. It knows no method.
//!
//! The members of a request stay unparsed until its id is known. So an id is given back exactly as
//! it was written, also with the error for parameters that are nested too deeply.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::failure::{Failure, Result};

/// The longest line, in bytes, without its end.
const LINE: usize = 4 << 20;

pub type Parameters = Map<String, Value>;

type Methods<'m> = &'m mut dyn FnMut(&str, Parameters) -> Result<Value>;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Result(Value),
    Error(Failure),
}

#[derive(Serialize)]
struct Response<'r> {
    jsonrpc: &'static str,
    id: Option<&'r RawValue>,
    #[serde(flatten)]
    outcome: Outcome,
}

impl<'r> Response<'r> {
    fn new(id: Option<&'r RawValue>, outcome: Result<Value>) -> Response<'r> {
        Response {
            jsonrpc: "2.0",
            id,
            outcome: outcome.map_or_else(Outcome::Error, Outcome::Result),
        }
    }

    fn write_line(&self, output: &mut impl Write) -> io::Result<()> {
        serde_json::to_writer(&mut *output, self)?;
        output.write_all(b"\n")
    }
}

/// Answers each line of `input` in turn, until it ends.
pub fn serve(mut input: impl BufRead, mut output: impl Write, methods: Methods) -> io::Result<()> {
    let mut line = Vec::new();
    while (&mut input).take(LINE as u64 + 1).read_until(b'\n', &mut line)? > 0 {
        if line.len() > LINE && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
            Response::new(None, Err(Failure::oversized(LINE))).write_line(&mut output)?;
        } else if !line.trim_ascii().is_empty() {
            answer_line(&line, &mut output, methods)?;
        }
        output.flush()?;
        line.clear();
    }
    Ok(())
}

enum Message<'m> {
    Single(&'m RawValue),
    Batch(Vec<&'m RawValue>),
}

fn parse(line: &[u8]) -> Result<Message<'_>> {
    let text = str::from_utf8(line).map_err(Failure::parse)?;
    if !text.trim_ascii_start().starts_with('[') {
        return serde_json::from_str(text).map(Message::Single).map_err(Failure::parse);
    }
    match serde_json::from_str::<Vec<_>>(text).map_err(Failure::parse)? {
        requests if requests.is_empty() => Err(Failure::request("a batch must not be empty")),
        requests => Ok(Message::Batch(requests)),
    }
}

fn answer_line(line: &[u8], output: &mut impl Write, methods: Methods) -> io::Result<()> {
    match parse(line) {
        Err(failure) => Response::new(None, Err(failure)).write_line(output),
        Ok(Message::Single(request)) => {
            answer(request, methods).map_or(Ok(()), |response| response.write_line(output))
        }
        // Each response is written as it is made, so that a batch takes no more memory than one.
        Ok(Message::Batch(requests)) => {
            let mut begun = false;
            for response in requests.into_iter().filter_map(|request| answer(request, methods)) {
                output.write_all(if std::mem::replace(&mut begun, true) { b"," } else { b"[" })?;
                serde_json::to_writer(&mut *output, &response)?;
            }
            output.write_all(if begun { b"]\n" } else { b"" })
        }
    }
}

/// Does what a request asks. A notification gets no response, even if it fails.
fn answer<'r>(request: &'r RawValue, methods: Methods) -> Option<Response<'r>> {
    let Ok(members) = serde_json::from_str::<BTreeMap<String, &RawValue>>(request.get()) else {
        return Some(Response::new(None, Err(Failure::request("a request must be an object"))));
    };
    let string = |key| serde_json::from_str::<String>(members.get(key)?.get()).ok();
    let id = members.get("id").copied();
    let invalid = |why| Some(Response::new(id, Err(Failure::request(why))));
    if string("jsonrpc").as_deref() != Some("2.0") {
        return invalid("`jsonrpc` must be \"2.0\"");
    }
    let Some(method) = string("method") else { return invalid("`method` must be a string") };
    let given = members.get("params").map_or("{}", |given| given.get());
    if !given.starts_with(['{', '[']) {
        return invalid("`params` must be an object");
    }
    let outcome = match serde_json::from_str(given) {
        Ok(Value::Object(parameters)) => methods(&method, parameters),
        Ok(Value::Array(none)) if none.is_empty() => methods(&method, Parameters::new()),
        Ok(_) => Err(Failure::parameters("parameters must be given by name")),
        Err(error) => Err(Failure::parameters(error)),
    };
    id.is_some().then(|| Response::new(id, outcome))
}
