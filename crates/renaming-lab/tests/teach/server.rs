//! The port, and addresses that are wrong.

use std::net::TcpListener;

use crate::{Site, client, lab};

#[test]
fn the_first_line_is_an_address_on_the_loopback() {
    let site = Site::start();
    let port = site.origin.strip_prefix("http://127.0.0.1:").unwrap();
    assert_ne!(port.parse::<u16>().unwrap(), 0);
    assert!(site.page("/").says("You are the scheduler"));
}

#[test]
fn a_busy_port_is_named_with_a_way_out() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let output = lab(&["teach", "--port", &port]).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    assert!([&*port, "already in use", "--port 0"].iter().all(|part| message.contains(part)));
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
