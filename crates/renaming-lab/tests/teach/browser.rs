//! The pages in headless Chromium, driven over WebDriver. They need `chromedriver` on the PATH:
//!
//! ```sh
//! cargo test -p renaming-lab --test teach -- --ignored
//! ```

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::{Running, Site, client};

/// WebDriver's codes for keys.
const ALT: &str = "\u{e00a}";
const ENTER: &str = "\u{e007}";
const TAB: &str = "\u{e004}";
const ARROW_RIGHT: &str = "\u{e014}";

struct Browser {
    session: String,
    _driver: Running,
}

fn post(url: &str, body: Value) -> Value {
    let mut response = client().post(url).send(body.to_string()).unwrap();
    let text = response.body_mut().read_to_string().unwrap();
    assert_eq!(response.status(), 200, "{url}: {text}");
    serde_json::from_str::<Value>(&text).unwrap()["value"].take()
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}

impl Browser {
    fn start() -> Self {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let mut driver = Running(driver.expect("chromedriver should be on the PATH"));
        let mut output = BufReader::new(driver.0.stdout.take().unwrap());
        let port = output.by_ref().lines().map(Result::unwrap).find_map(|line| {
            Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned())
        });
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));

        let flags = "--headless --disable-gpu --disable-quic --disable-dev-shm-usage --no-first-run \
            --disable-background-networking --disable-component-update --disable-sync";
        let mut flags: Vec<_> = flags.split(' ').collect();
        // Chromium has no sandbox for root, and will not start unless told so.
        flags.extend(is_root().then_some("--no-sandbox"));
        let sessions = format!("http://127.0.0.1:{}/session", port.expect("chromedriver started"));
        let options = json!({"alwaysMatch": {"goog:chromeOptions": {"args": flags}}});
        let session = post(&sessions, json!({"capabilities": options}));
        let session = format!("{sessions}/{}", session["sessionId"].as_str().unwrap());
        Self { session, _driver: driver }
    }

    fn command(&self, command: &str, body: Value) -> Value {
        post(&format!("{}/{command}", self.session), body)
    }

    fn open(&self, url: &str) {
        self.command("url", json!({"url": url}));
    }

    fn resize(&self, width: u32, height: u32) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        let command = json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": size});
        self.command("goog/cdp/execute", command);
    }

    fn click(&self, selector: &str) {
        let found = self.command("element", json!({"using": "css selector", "value": selector}));
        let element = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.command(&format!("element/{element}/click"), json!({}));
    }

    /// Presses the `keys` together.
    fn press(&self, keys: &[&str]) {
        let each = |stroke| keys.iter().map(move |key| json!({"type": stroke, "value": key}));
        let strokes: Vec<_> = each("keyDown").chain(each("keyUp").rev()).collect();
        let keyboard = json!({"type": "key", "id": "keyboard", "actions": strokes});
        self.command("actions", json!({"actions": [keyboard]}));
    }

    fn evaluate(&self, expression: &str) -> Value {
        self.command("execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    /// Waits until the text of `expression` has `words`.
    fn expect(&self, expression: &str, words: &str) {
        let deadline = Instant::now() + Duration::from_secs(30);
        loop {
            let text = self.evaluate(expression).to_string();
            if text.contains(words) {
                return;
            }
            assert!(Instant::now() < deadline, "{expression} lacks {words:?}: {text}");
            thread::sleep(Duration::from_millis(50));
        }
    }

    fn expect_text(&self, words: &str) {
        self.expect("document.body?.innerText", words);
    }

    fn expect_focus(&self, id: &str) {
        self.expect("document.activeElement?.id", id);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // This closes Chromium. A failure must not hide the test's own.
        let _ = client().delete(&self.session).call();
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn browser_plays_a_lesson_by_mouse_and_by_keyboard() {
    let (site, browser) = (Site::start(), Browser::start());
    browser.resize(1280, 720);
    browser.open(&site.origin);
    browser.click("a[href='/v1/splitter']");
    browser.click("#end-0");
    browser.expect_text("so it stops");
    browser.command("back", json!({}));
    browser.expect_text("No step yet");
    for button in ["#step-0", "#step-0", "#step-1", "#undo", "#step-0", "#end-1", "#step-0"] {
        browser.click(button);
    }
    browser.expect_text("Goal met");
    browser.expect("location.search", "?schedule=0x3,1,1,0");

    browser.open(&format!("{}/v1/race", site.origin));
    for step in 1..=2 {
        browser.expect_focus("step-0");
        browser.press(&[ENTER]);
        browser.expect_text(&format!("Step {step}: "));
    }
    browser.expect_focus("step-0");
    browser.press(&[TAB]);
    browser.press(&[TAB]);
    for (step, focus) in (3..).zip(["step-1", "step-1", "step-1", "step-0"]) {
        browser.expect_focus(focus);
        browser.press(&[ENTER]);
        browser.expect_text(&format!("Step {step}: "));
    }
    browser.expect_text("Goal met");

    browser.press(&[ALT, "u"]);
    browser.expect_focus("undo");
    browser.press(&[ENTER]);
    browser.expect_text("Step 4: ");
    browser.press(&[ALT, "1"]);
    browser.expect("location.search", "?schedule=0,0,1x3");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn browser_turns_the_slides_of_a_saved_lecture_with_no_server() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lecture.html");
    std::fs::write(&file, Site::start().page("/v1/race?schedule=0,1&do=save").html).unwrap();
    let browser = Browser::start();
    browser.open(&format!("file://{}", file.display()));
    browser.expect_focus("s0");
    browser.press(&[ARROW_RIGHT]);
    browser.expect_text("Step 1 of 2");
    browser.click(":checked + .slide .step");
    browser.expect_text("over that of T0");
    assert_eq!(browser.evaluate("document.body.innerText.includes('Step 1')"), false);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn browser_fits_every_lesson_to_a_projector_and_a_phone() {
    let (site, browser) = (Site::start(), Browser::start());
    let edge = |selector: &str, side: &str| {
        let expression =
            format!("document.querySelector('{selector}').getBoundingClientRect().{side}");
        browser.evaluate(&expression).as_f64().unwrap()
    };
    for lesson in site.page("/").links("/v1/") {
        browser.open(&format!("{}{lesson}?schedule=0,1", site.origin));
        for (width, height) in [(1280, 720), (1024, 768), (360, 740)] {
            browser.resize(width, height);
            let spill =
                "document.documentElement.scrollWidth - document.documentElement.clientWidth";
            assert_eq!(browser.evaluate(spill), 0, "{lesson} at {width}");
            assert!(
                edge("figure svg", "bottom") <= edge(".controls", "top"),
                "{lesson} at {width}"
            );
        }
    }
}
