//! Chromium, driven over the DevTools protocol with real mouse and key events.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, text};

/// How long anything is waited for, on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

/// The protocol goes over descriptors 3 and 4. The sandbox does not start for root.
const LAUNCH: &str = r#"
    if [ "$(id -u)" = 0 ]; then set -- "$@" --no-sandbox; fi
    exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;

const FLAGS: [&str; 9] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    _profile: TempDir,
}

impl Browser {
    pub fn open(server: &Server) -> Browser {
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", LAUNCH, "sh"]).args(FLAGS);
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let ((sender, messages), output) = (channel(), process.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut all = BufReader::new(output).split(0).map_while(Result::ok);
            all.try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).unwrap()))
        });
        let mut browser = Browser { process, messages, session: None, calls: 0, _profile: profile };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        let size = json!({ "width": 1280, "height": 720, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", size);
        browser.call("Emulation.setFocusEmulationEnabled", json!({ "enabled": true }));
        browser.call("Runtime.enable", json!({}));
        browser.visit(server);
        browser
    }

    /// An exception in the page fails the test.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut message = json!({ "id": self.calls, "method": method, "params": parameters });
        self.session.iter().for_each(|session| message["sessionId"] = session.clone());
        let _ = self.process.stdin.as_ref().unwrap().write_all(format!("{message}\0").as_bytes());
        loop {
            let heard = self.messages.recv_timeout(PATIENCE);
            let mut reply = heard.expect("`chromium` should be on the PATH, and answer");
            assert!(reply["method"] != "Runtime.exceptionThrown", "{reply}");
            if reply["id"] == self.calls {
                assert!(reply["error"].is_null(), "{method}: {reply}");
                return reply["result"].take();
            }
        }
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        let mut found = self
            .call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }));
        assert!(found["exceptionDetails"].is_null(), "{expression}: {found}");
        found["result"]["value"].take()
    }

    fn settle(&mut self) {
        let start = Instant::now();
        while self.evaluate("!window.leaving && document.body?.getAttribute('aria-busy')")
            != "false"
        {
            assert!(start.elapsed() < PATIENCE, "the page stays busy");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn visit(&mut self, server: &Server) {
        self.evaluate("window.leaving = true");
        self.call("Page.navigate", json!({ "url": format!("http://{}/", server.host) }));
        self.settle();
    }

    pub fn reload(&mut self) {
        self.evaluate("window.leaving = true");
        self.call("Page.reload", json!({}));
        self.settle();
    }

    fn visible(selector: &str) -> String {
        format!(
            "[...document.querySelectorAll({})].filter((node) => node.checkVisibility())",
            json!(selector)
        )
    }

    /// The texts of the visible elements that match.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let found = self.evaluate(&(Self::visible(selector) + ".map((node) => node.textContent)"));
        serde_json::from_value(found).unwrap()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).join("\n")
    }

    /// Clicks the middle of the first visible element that matches and has `wanted` in its text.
    #[track_caller]
    pub fn click(&mut self, selector: &str, wanted: &str) {
        let (all, quoted) = (Self::visible(selector), json!(wanted));
        let place = self.evaluate(&format!(
            "{{ const found = {all}.find((node) => node.textContent.includes({quoted}));
                found?.scrollIntoView({{ block: 'nearest', inline: 'nearest' }});
                const box = found?.getBoundingClientRect();
                box && [box.x + box.width / 2, box.y + box.height / 2] }}"
        ));
        assert!(place.is_array(), "no {wanted} among {:?}", self.texts(selector));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
        self.settle();
    }

    /// Presses keys, named as in `KeyboardEvent.key` and separated by spaces; `^` holds Ctrl.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let (key, modifiers) = key.strip_prefix('^').map_or((key, 0), |key| (key, 2));
            let (code, typed) = match key {
                "Enter" => (13, "\r"),
                "Escape" => (27, ""),
                _ => (0, if key.len() == 1 && modifiers == 0 { key } else { "" }),
            };
            let mut event = json!({ "type": "keyDown", "key": key, "text": typed, "windowsVirtualKeyCode": code, "modifiers": modifiers });
            self.call("Input.dispatchKeyEvent", event.clone());
            event["type"] = "keyUp".into();
            self.call("Input.dispatchKeyEvent", event);
            self.settle();
        }
    }

    pub fn write(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Writes in the field that has the focus, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.write(text);
        self.press("Enter");
    }

    /// Leaves pictures of the page in `target/tmp/`, in light and in dark. They must differ.
    pub fn photograph(&mut self, name: &str) {
        let [dark, light] = ["dark", "light"].map(|scheme| {
            let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
            self.call("Emulation.setEmulatedMedia", json!({ "features": features }));
            let taken = self.call("Page.captureScreenshot", json!({}));
            let bytes = BASE64_STANDARD.decode(text(&taken["data"])).unwrap();
            let path =
                Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("editor-{name}-{scheme}.png"));
            std::fs::write(path, &bytes).unwrap();
            bytes
        });
        assert!(dark != light);
    }
}

impl Drop for Browser {
    /// Chromium ends, with all its processes, when its pipe is closed.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let start = Instant::now();
        while matches!(self.process.try_wait(), Ok(None))
            && start.elapsed() < Duration::from_secs(10)
        {
            std::thread::sleep(Duration::from_millis(20));
        }
        let _ = (self.process.kill(), self.process.wait());
    }
}
