//! Which requests are answered: those of the editor's own page, and of programs on this machine.
//!
//! No path names a file. The page is in the binary, and the rest is JSON posted to `/api`.

use std::io::Read;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::mpsc::{Receiver, Sender, channel};

use oxhttp::Server;
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};
use serde_json::{Value, json};

use crate::editor::Envelope;
use crate::refusal::Result;

/// The size of a request's body, in bytes.
const BODY: u64 = 1 << 20;

const CONNECTIONS: usize = 256;

const SCRIPT: &str = "text/javascript; charset=utf-8";

const PAGE: [(&str, &str, &str); 12] = [
    ("/", "text/html; charset=utf-8", include_str!("../web/index.html")),
    ("/icon.svg", "image/svg+xml", include_str!("../web/icon.svg")),
    ("/page.css", "text/css; charset=utf-8", include_str!("../web/page.css")),
    ("/derivation.css", "text/css; charset=utf-8", include_str!("../web/derivation.css")),
    ("/main.js", SCRIPT, include_str!("../web/main.js")),
    ("/server.js", SCRIPT, include_str!("../web/server.js")),
    ("/typeset.js", SCRIPT, include_str!("../web/typeset.js")),
    ("/proof.js", SCRIPT, include_str!("../web/proof.js")),
    ("/menu.js", SCRIPT, include_str!("../web/menu.js")),
    ("/stepper.js", SCRIPT, include_str!("../web/stepper.js")),
    ("/query.js", SCRIPT, include_str!("../web/query.js")),
    ("/keys.js", SCRIPT, include_str!("../web/keys.js")),
];

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// A request, and where its answer goes.
pub type Call = (Envelope, Sender<Result<Value>>);

/// Starts to listen. The calls come one at a time, for whoever holds the editor.
pub fn listen(port: Option<u16>) -> std::io::Result<(SocketAddr, Receiver<Call>)> {
    let (sender, calls) = channel();
    // The server does not tell which port it got, so one is found first; it may be gone by then.
    let mut attempts = 8;
    loop {
        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(0)))?.local_addr()?;
        let sender = sender.clone();
        let server = Server::new(move |request| respond(request, address.port(), &sender));
        match server.bind(address).with_max_concurrent_connections(CONNECTIONS).spawn() {
            Ok(_) => return Ok((address, calls)),
            Err(error) if attempts == 0 => return Err(error),
            Err(_) => attempts -= 1,
        }
    }
}

fn response(status: StatusCode, kind: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    for (name, value) in HEADERS.into_iter().chain([("content-type", kind)]) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn data(status: StatusCode, value: &Value) -> Response<Body> {
    response(status, "application/json", value.to_string())
}

fn refused(status: StatusCode, message: &str) -> Response<Body> {
    data(status, &json!({ "error": { "message": message, "notes": [] } }))
}

fn header<'r>(request: &'r Request<Body>, name: &str) -> Option<&'r str> {
    request.headers().get(name).map(|value| value.to_str().unwrap_or_default())
}

fn is_own(host: &str, port: u16) -> bool {
    let (name, given) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "127.0.0.1" | "localhost") && given == port.to_string()
}

fn respond(request: &mut Request<Body>, port: u16, editor: &Sender<Call>) -> Response<Body> {
    let host = request.uri().authority().map_or("", |authority| authority.as_str());
    if !is_own(host, port) || header(request, "host") != Some(host) {
        return refused(StatusCode::FORBIDDEN, "this server answers only to its own address");
    }
    if header(request, "origin").is_some_and(|origin| origin.strip_prefix("http://") != Some(host))
    {
        return refused(StatusCode::FORBIDDEN, "this server answers only its own page");
    }
    let path = request.uri().path();
    match (request.method(), PAGE.iter().find(|(route, ..)| *route == path)) {
        (&Method::GET, Some((_, kind, text))) => response(StatusCode::OK, kind, *text),
        (&Method::POST, None) if path == "/api" => call(request, editor),
        (_, None) if path != "/api" => refused(StatusCode::NOT_FOUND, "there is no such page"),
        _ => refused(StatusCode::METHOD_NOT_ALLOWED, "this method is not allowed here"),
    }
}

fn call(request: &mut Request<Body>, editor: &Sender<Call>) -> Response<Body> {
    if header(request, "sec-fetch-site").is_some_and(|site| site != "same-origin") {
        return refused(StatusCode::FORBIDDEN, "this server answers only its own page");
    }
    // A form of another site cannot send this type.
    if header(request, "content-type").and_then(|kind| kind.split(';').next())
        != Some("application/json")
    {
        return refused(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the body must be application/json");
    }
    let mut body = Vec::new();
    if let Err(error) = request.body_mut().take(BODY + 1).read_to_end(&mut body) {
        return refused(StatusCode::BAD_REQUEST, &error.to_string());
    } else if body.len() as u64 > BODY {
        return refused(StatusCode::PAYLOAD_TOO_LARGE, &format!("the body is over {BODY} bytes"));
    }
    let envelope = match serde_json::from_slice(&body) {
        Ok(envelope) => envelope,
        Err(error) => return refused(StatusCode::BAD_REQUEST, &error.to_string()),
    };
    let (reply, answer) = channel();
    match editor.send((envelope, reply)).ok().and_then(|()| answer.recv().ok()) {
        Some(Ok(value)) => data(StatusCode::OK, &value),
        Some(Err(error)) => data(StatusCode::UNPROCESSABLE_ENTITY, &json!({ "error": error })),
        None => refused(StatusCode::SERVICE_UNAVAILABLE, "the editor has stopped"),
    }
}
