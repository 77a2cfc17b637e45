//! Connections, the released routes, and addresses that are wrong.

use std::io::{BufRead, BufReader, Read, Write};
use std::{net::TcpStream, time::Duration};

use crate::{Site, client};

/// A browser opens six at once, and leaves them open.
#[test]
fn connections_that_stay_open_hold_up_no_other() {
    for _fresh_server in 0..10 {
        let site = Site::start();
        let connect = |_| TcpStream::connect(site.origin.trim_start_matches("http://")).unwrap();
        let mut streams: Vec<_> = (0..24).map(connect).collect();
        // Of every three, one says nothing, one stops halfway, and one asks.
        let request = b"HEAD /v1/race HTTP/1.1\r\nHost: localhost\r\n\r\n";
        for (at, stream) in streams.iter_mut().enumerate() {
            stream.write_all(&request[..[0, 10, request.len()][at % 3]]).unwrap();
        }
        for stream in streams.iter_mut().skip(2).step_by(3) {
            let mut start = [0; 12];
            stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
            stream.read_exact(&mut start).unwrap();
            assert_eq!(&start, b"HTTP/1.1 200");
        }
    }
}

#[test]
fn requests_that_come_in_one_piece_or_in_many_are_all_answered() {
    let site = Site::start();
    let requests = "HEAD /v1/race HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(40);
    for size in [7, requests.len()] {
        let mut stream = TcpStream::connect(site.origin.trim_start_matches("http://")).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        requests.as_bytes().chunks(size).for_each(|piece| stream.write_all(piece).unwrap());
        // The connection stays open, so a server that waits for more before it answers times out.
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        assert_eq!(lines.filter(|line| line == "HTTP/1.1 200 OK").take(40).count(), 40);
    }
}

/// Every kind of route of release 0.1.0. Never edit these to make the test pass.
#[test]
fn the_released_routes_keep_working() {
    let site = Site::start();
    let lessons = "race splitter grid unguarded-grid guarded-grid bitmap lock wait-free tree \
        unbounded-tree levelarray chain two-choice";
    for path in lessons.split(' ').map(|name| format!("/v1/{name}")) {
        assert!(site.lessons().contains(&path));
        for (query, status, header, value) in [
            ("", 200, "content-type", "text/html; charset=utf-8".to_owned()),
            (
                "/?schedule=v1:0,1&freeze=0@1&hint=1",
                200,
                "content-security-policy",
                "default-src 'none'".into(),
            ),
            ("?schedule=0&do=replay", 200, "content-type", "text/html".into()),
            (
                "?do=save",
                200,
                "content-disposition",
                format!("attachment; filename=\"{}.html", &path[4..]),
            ),
            ("?do=call-0", 303, "location", format!("{path}?schedule=0")),
            ("?do=end-1", 303, "location", format!("{path}?schedule=1")),
            ("?do=random-step", 303, "location", format!("{path}?schedule=")),
            ("?do=random-run", 303, "location", format!("{path}?schedule=")),
        ] {
            let page = site.get(&format!("{path}{query}"));
            assert_eq!(page.status, status, "{path}{query}");
            assert!(page.headers[header].to_str().unwrap().starts_with(&value), "{path}{query}");
        }
    }
    assert!(site.page("/?from=slides").says("You are the scheduler"));
    assert_eq!(client().head(&site.origin).call().unwrap().status(), 200);
    assert_eq!(client().post(&site.origin).send("").unwrap().headers()["allow"], "GET, HEAD");
}

#[test]
fn a_bad_address_gets_its_reason_and_the_server_goes_on() {
    let site = Site::start();
    let very_long = format!("/v1/lock?schedule={}0", "1,".repeat(20_000));
    for (path, status, reason) in [
        ("/v1/grid?schedule=0,one", 400, "is no thread number"),
        ("/v1/grid?schedule=0,,1", 400, "is no thread number"),
        ("/v1/grid?schedule=-1", 400, "is no thread number"),
        ("/v1/grid?schedule=%ff%00", 400, "is no thread number"),
        ("/v1/grid?schedule=0,4", 400, "step 2 of the schedule names thread 4"),
        ("/v1/grid?schedule=0x5", 400, "has already finished"),
        ("/v1/grid?schedule=0x5&do=save", 400, "has already finished"),
        ("/v1/grid?schedule=9&do=replay", 400, "there are 4 threads"),
        ("/v1/lock?schedule=0,1x500", 400, "it has 501 steps"),
        ("/v1/lock?schedule=1x99999999999", 400, "more than 1000000 steps"),
        (&very_long, 400, "too long"),
        ("/v1/lock?schedule=0,0&freeze=0@1", 400, "which is frozen"),
        ("/v1/lock?freeze=7@1", 400, "it freezes thread 7"),
        ("/v1/lock?freeze=0", 400, "such as 0@3"),
        ("/v1/grid?do=end-9", 400, "there are 4 threads"),
        ("/v1/grid?schedule=0x4&do=call-0", 400, "has already finished"),
        ("/v1/grid?do=dance", 400, "random-step"),
        ("/v1/grid?shedule=0", 400, "those are schedule"),
        ("/v1/grid?schedule=0&schedule=1", 400, "given twice"),
        ("/v2/grid", 400, "format v2, and this release reads v1"),
        ("/v1/gird", 404, "the lessons are race, splitter"),
        ("/v1/lock?thawed=0", 400, "such as 0@7"),
        ("/v1/grid?threads=2", 400, "no part of a lesson"),
        ("/v1/sandbox?algorithm=magic", 400, "one of splitter, one-time-grid"),
        ("/v1/sandbox?algorithm=splitter&threads=5", 400, "a number from 1 to 4"),
        ("/v1/sandbox?algorithm=counter-tree&size=0", 400, "a number from 2 to 4"),
        ("/v1/sandbox?algorithm=multicounter&seed=-1", 400, "from 0 to 4294967295"),
        ("/v1/questions/one-time?q9=a", 400, "those are q1 to q3"),
        ("/v1/questions/one-time?q1=d", 400, "a, b or c"),
        ("/v1/questions/none", 404, "the chapters are one-time"),
        ("/v1/exercise?kode=1", 400, "no part of the exercise"),
        ("/favicon.ico", 404, "there is no page"),
    ] {
        let page = site.get(path);
        assert!(page.status == status && page.says(reason), "{path:.80}: {}", page.text());
        assert_eq!(page.links("list of lessons"), ["/"]);
    }
    assert_eq!(client().post(&site.origin).send("0").unwrap().status(), 405);
    assert!(site.page("/v1/grid?schedule=0%2C1").says("Step 2: "));
}

#[test]
fn text_from_the_address_stays_text() {
    let site = Site::start();
    for query in ["schedule=TAG", "schedule=vTAG:0", "freeze=TAG", "hint=TAG", "do=TAG", "TAG=1"] {
        let page = site.get(&format!("/v1/grid?{}", query.replace("TAG", "%3Cb%3Ehi%3C/b%3E")));
        assert_eq!(page.status, 400, "{query}");
        assert!(page.says("&lt;b&gt;hi") && !page.html.contains("<b>"), "{query}");
    }
}
