//! `renaming-lab teach` as a student and a teacher use it.

mod browser;
mod lessons;
mod saving;
mod server;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

fn lab(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_renaming-lab"));
    command.args(arguments);
    command
}

/// It uses no proxy and follows no redirect, and any status is an answer.
fn client() -> ureq::Agent {
    let config = ureq::Agent::config_builder()
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false)
        .timeout_global(Some(Duration::from_secs(120)));
    config.build().into()
}

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A server of the test's own, on a free port.
struct Site {
    /// Such as `http://127.0.0.1:4242`.
    origin: String,
    _process: Running,
}

struct Page {
    status: u16,
    headers: ureq::http::HeaderMap,
    html: String,
}

impl Site {
    fn start() -> Self {
        let command = lab(&["teach", "--port", "0"]).stdout(Stdio::piped()).spawn();
        let mut process = Running(command.unwrap());
        let first_line = BufReader::new(process.0.stdout.as_mut().unwrap()).lines().next();
        let origin = first_line.unwrap().unwrap().trim_end_matches('/').to_owned();
        Self { origin, _process: process }
    }

    fn get(&self, path: &str) -> Page {
        let (head, mut body) =
            client().get(format!("{}{path}", self.origin)).call().unwrap().into_parts();
        let html = body.read_to_string().unwrap();
        Page { status: head.status.as_u16(), headers: head.headers, html }
    }

    /// A page that must exist.
    fn page(&self, path: &str) -> Page {
        let page = self.get(path);
        assert_eq!(page.status, 200, "{path}: {}", page.text());
        page
    }

    /// Where a move that the server works out leads.
    fn redirect(&self, path: &str) -> String {
        let page = self.get(path);
        assert_eq!(page.status, 303, "{path}: {}", page.text());
        page.headers["location"].to_str().unwrap().to_owned()
    }
}

impl Page {
    /// The body without its tags. Entities stay as they are.
    fn text(&self) -> String {
        let body = self.html.split_once("<body>").map_or("", |(_, body)| body);
        body.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect()
    }

    fn says(&self, words: &str) -> bool {
        self.text().contains(words)
    }

    /// The address of each enabled link whose tag or text has `mark`.
    fn links(&self, mark: &str) -> Vec<String> {
        let anchors = self.html.split("<a ").skip(1).filter_map(|rest| rest.split("</a>").next());
        let address = |anchor: &str| {
            let (address, _) = anchor.split_once("href=\"")?.1.split_once('"')?;
            Some(address.replace("&amp;", "&"))
        };
        anchors.filter(|anchor| anchor.contains(mark)).filter_map(address).collect()
    }

    fn link(&self, mark: &str) -> String {
        self.links(mark).pop().unwrap_or_else(|| panic!("no link has {mark}: {}", self.text()))
    }
}
