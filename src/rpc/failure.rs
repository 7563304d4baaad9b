//! Error objects: a number for the class of a failure, and a stable code, place and notes as data.

use std::fmt::Display;

use plumbago_frontend::{Diagnostic, Place, Severity};
use serde::Serialize;
use serde_json::{Value, json};

pub type Result<T> = std::result::Result<T, Failure>;

/// The negative ones are those of JSON-RPC.
#[derive(Clone, Copy)]
enum Class {
    Parse = -32700,
    Request = -32600,
    Method = -32601,
    Parameters = -32602,
    Rejected = 1,
    NoVerdict = 2,
}

#[derive(Serialize)]
pub struct Failure {
    code: i32,
    message: String,
    data: Box<Details>,
}

#[derive(Serialize)]
struct Details {
    code: String,
    span: Option<Value>,
    notes: Vec<Value>,
    help: Option<String>,
}

/// Lines and columns count characters from 1; `start` and `end` count bytes from 0.
pub fn span(Place { source, range, .. }: &Place, name: &str) -> Value {
    let [(line, column), (end_line, end_column)] =
        [range.start, range.end].map(|offset| source.position(offset));
    json!({
        "source": name,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        "start": range.start,
        "end": range.end,
    })
}

impl Failure {
    fn new(class: Class, code: &str, message: impl Display) -> Failure {
        let data =
            Box::new(Details { code: code.into(), span: None, notes: Vec::new(), help: None });
        Failure { code: class as i32, message: message.to_string(), data }
    }

    pub fn parse(why: impl Display) -> Failure {
        Failure::new(Class::Parse, "rpc.parse", format!("this line is not JSON: {why}"))
    }

    pub fn request(why: &str) -> Failure {
        Failure::new(Class::Request, "rpc.request", why)
    }

    pub fn oversized(bytes: usize) -> Failure {
        Failure::new(Class::Request, "limit.line", format!("a line is longer than {bytes} bytes"))
    }

    pub fn method(name: &str) -> Failure {
        Failure::new(Class::Method, "rpc.method", format!("there is no method {name:?}"))
    }

    pub fn parameters(why: impl Display) -> Failure {
        Failure::new(Class::Parameters, "rpc.params", why)
    }

    /// There is no `kind` of thing, such as a state, with this number.
    pub fn unknown(kind: &str, id: impl Display) -> Failure {
        let message = format!("there is no {kind} {id}");
        Failure::new(Class::Parameters, &format!("{kind}.unknown"), message)
    }

    /// A limit is reached. If the work that it stopped has failed, that tells where.
    pub fn limit(code: &str, message: String, stopped: Option<Failure>) -> Failure {
        let mut failure = Failure::new(Class::NoVerdict, code, message);
        failure.data.span = stopped.and_then(|failure| failure.data.span);
        failure.data.help = Some("a request can have a `budget` of its own".into());
        failure
    }

    /// A warning, which is the data of an error with its message.
    pub fn warning(diagnostic: &Diagnostic) -> Value {
        let Failure { message, data, .. } = diagnostic.into();
        let mut warning = json!(data);
        warning["message"] = message.into();
        warning
    }

    /// For a diagnostic on the text of this parameter.
    pub fn within(parameter: &str) -> impl Fn(Diagnostic) -> Failure {
        move |diagnostic| {
            let mut failure = Failure::from(&diagnostic);
            failure.data.span = diagnostic.place().map(|place| span(&place, parameter));
            failure
        }
    }
}

impl From<&Diagnostic> for Failure {
    fn from(diagnostic: &Diagnostic) -> Failure {
        let class = match diagnostic.severity() {
            Severity::NoVerdict => Class::NoVerdict,
            _ => Class::Rejected,
        };
        let mut failure = Failure::new(class, diagnostic.code(), diagnostic);
        let note = |(role, text): &(String, String)| json!({ "role": role, "text": text });
        failure.data.notes = diagnostic.notes().iter().map(note).collect();
        failure.data.help = diagnostic.advice().map(str::to_owned);
        failure.data.span =
            diagnostic.place().map(|place| span(&place, &place.source.path().to_string_lossy()));
        failure
    }
}
