//! The lessons' web server. It listens on the loopback address alone, and keeps no state: a student's
//! progress is a cookie.
#![forbid(unsafe_code)]

mod connection;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{thread, time::Duration};

use hyper::header::{self, HeaderMap};
use hyper::{Method, Request, Response};
use renaming_lessons::{Answer, Student, answer, error_page};

/// The pages have no script, and load nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
const COOKIE: &str = "renaming-lessons=";
const A_YEAR: u32 = 365 * 24 * 60 * 60;

/// A port that is ready to serve the lessons.
///
/// ```
/// let server = renaming_teach::Server::bind(0)?;
/// assert!(server.address().ip().is_loopback());
/// std::thread::spawn(move || server.serve());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
}

impl Server {
    /// Takes `port` of 127.0.0.1, or any free one if it is 0.
    ///
    /// # Errors
    ///
    /// If the port is not to be had. The message says what to do about that.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::AddrInUse => "it is already in use".to_owned(),
                _ => error.to_string(),
            };
            let message = format!(
                "cannot listen on port {port} of 127.0.0.1: {cause}; \
                 choose another with --port, or any free one with --port 0"
            );
            io::Error::new(error.kind(), message)
        })?;
        Ok(Self { address: listener.local_addr()?, listener })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Answers requests until the process is stopped. Each connection has a thread.
    pub fn serve(self) -> ! {
        loop {
            let started = self.listener.accept().and_then(|(stream, _)| {
                thread::Builder::new().spawn(move || connection::serve(&stream, respond))
            });
            // A client that has gone already, or a shortage of descriptors or threads, must not end a class.
            if started.is_err() {
                thread::sleep(Duration::from_millis(50));
            }
        }
    }
}

fn respond<B>(request: &Request<B>) -> Response<String> {
    let mut student = Student::new(RandomState::new().hash_one(()), progress(request.headers()));
    let before = student.progress();
    let mut head = Response::builder()
        .header(header::CONTENT_TYPE, "text/html; charset=utf-8")
        .header(header::CONTENT_SECURITY_POLICY, POLICY);
    let url = request.uri().path_and_query().map_or("/", |url| url.as_str());
    let answered = if [Method::GET, Method::HEAD].contains(request.method()) {
        // Requests share no state, so a bug that one of them meets need not end a class.
        catch_unwind(AssertUnwindSafe(|| answer(url, &mut student))).unwrap_or_else(|_| {
            Answer::Refused(500, error_page("This is a bug", "the terminal has the details"))
        })
    } else {
        head = head.header(header::ALLOW, "GET, HEAD");
        Answer::Refused(405, error_page("Method not allowed", "lessons are only read, with GET"))
    };
    if url == "/" {
        // The back button then shows the latest wins too.
        head = head.header(header::CACHE_CONTROL, "no-store");
    }
    if student.progress() != before {
        let cookie =
            format!("{COOKIE}{}; Path=/; Max-Age={A_YEAR}; SameSite=Lax", student.progress());
        head = head.header(header::SET_COOKIE, cookie);
    }
    let response = match answered {
        Answer::Page(page) => head.body(page),
        Answer::Download(name, page) => head
            .header(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""))
            .body(page),
        Answer::Redirect(url) => head.status(303).header(header::LOCATION, url).body(String::new()),
        Answer::Refused(status, page) => head.status(status).body(page),
    };
    response.expect("the headers are made of our own ASCII text")
}

/// Other programs on this computer have their cookies here too, and those can hold any bytes.
fn progress(headers: &HeaderMap) -> &str {
    let cookies = headers.get_all(header::COOKIE).into_iter();
    let mut cookies = cookies.flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    let ours = cookies.find_map(|cookie| str::from_utf8(cookie).ok()?.trim().strip_prefix(COOKIE));
    ours.unwrap_or_default()
}
