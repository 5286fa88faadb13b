//! What the server lets in, tried on the loopback address.

mod client;

use client::Served;
use redundancy::examples;
use serde_json::json;

const REMOVAL: &[u8] =
    br#"{"do": "change", "revision": 1, "change": {"edits": [{"op": "remove", "members": [3]}]}}"#;

fn served() -> Served {
    Served::new(examples::intro_b())
}

fn revision(served: &Served) -> u64 {
    served.ask(json!({"do": "state"})).header()["revision"].as_u64().unwrap()
}

#[test]
fn every_route_needs_the_whole_token() {
    let other = served();
    let served = served();
    let page = &served.paths[0];
    let host = format!("Host: {}\r\n", served.host);
    for path in
        ["/", "//", &format!("{}/", &page[..32]), &format!("{}0/", &page[..33]), &other.paths[0]]
    {
        for (method, route) in [
            ("GET", ""),
            ("GET", "main.js"),
            ("GET", "api/poll"),
            ("POST", "api/ask"),
            ("POST", "api/file?name=a"),
        ] {
            assert_eq!(
                served.send(&format!("{method} {path}{route}"), &host, REMOVAL).status,
                403,
                "{path}{route}"
            );
        }
    }
    assert_eq!(revision(&served), 1);
    let answer = served.send(&format!("GET {page}"), &host, b"");
    assert_eq!(answer.status, 200);
    assert!(answer.head.contains("content-security-policy: default-src 'self'"));
    assert!(answer.head.contains("frame-ancestors 'none'"));
}

#[test]
fn the_address_given_to_the_browser_works_once() {
    let served = served();
    let visit = || {
        served.send(&format!("GET {}", served.paths[1]), &format!("Host: {}\r\n", served.host), b"")
    };
    assert!(visit().head.contains(&format!("location: {}\r\n", served.paths[0])));
    assert_eq!(visit().status, 403);
}

#[test]
fn host_and_origin_must_be_ours() {
    let served = served();
    let host = &served.host;
    let line = format!("POST {}api/ask", served.paths[0]);
    let port = host.strip_prefix("127.0.0.1:").unwrap();
    let mut refused =
        vec![String::new(), "Host: 127.0.0.1:1\r\n".into(), format!("Host: other.test:{port}\r\n")];
    for origin in
        ["null", "http://other.test", "http://127.0.0.1:1", &format!("http://{host}.other.test")]
    {
        refused.push(format!("Host: {host}\r\nOrigin: {origin}\r\n"));
    }
    for headers in refused {
        assert_eq!(served.send(&line, &headers, REMOVAL).status, 403, "{headers}");
    }
    assert_eq!(revision(&served), 1);
    served.send(
        &line,
        &format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n"),
        REMOVAL,
    );
    assert_eq!(revision(&served), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn it_listens_on_one_loopback_address() {
    // Linux gives all of 127/8 to this machine, so a server on every address would hold this one too.
    let other = served().host.replace("127.0.0.1", "127.0.0.2");
    assert!(std::net::TcpListener::bind(other).is_ok());
}

#[test]
fn requests_have_a_largest_size() {
    let served = served();
    let mut body = br#"{"do": "state"}"#.to_vec();
    body.resize(32 << 20, b' ');
    assert_eq!(served.post("ask", &body).status, 200);
    body.push(b' ');
    assert_eq!(served.post("ask", &body).status, 413);
    assert_eq!(served.post("file?name=a.json", &vec![0; (256 << 20) + 1]).status, 413);
    assert!(served.post("ask", b"{").header()["error"].is_string());
    assert_eq!(revision(&served), 1);
}

#[test]
fn no_path_in_a_request_is_opened() {
    let served = served();
    let [deck, journal] =
        ["private.bdf", "private.jsonl"].map(|name| served.folder.path().join(name));
    let cards = "GRID,1,,0.,0.,0.,,123\nGRID,2,,4.,0.,0.\nCONROD,7,1,2,1,0.01\nMAT1,1,2.1+8\n";
    std::fs::write(&deck, cards).unwrap();
    std::fs::write(&journal, "kept").unwrap();

    let including = format!("BEGIN BULK\nINCLUDE '{}'\nENDDATA\n", deck.display());
    let refusal = served.post("file?name=a.bdf", including.as_bytes()).header();
    assert!(refusal["error"].as_str().unwrap().contains("INCLUDE"), "{refusal}");
    let named = format!("file?name={}", deck.display());
    assert!(served.post(&named, b"").header()["error"].is_string());
    for (action, id) in [
        ("recover", "../private"),
        ("discard", "../private"),
        ("discard", journal.to_str().unwrap()),
    ] {
        assert!(served.ask(json!({"do": action, "id": id})).header()["error"].is_string());
    }
    for name in ["../Cargo.toml", "..%2FCargo.toml"] {
        let line = format!("GET {}{name}", served.paths[0]);
        assert_eq!(served.send(&line, &format!("Host: {}\r\n", served.host), b"").status, 404);
    }
    assert_eq!(revision(&served), 1);

    served.post(&named, cards.replace("0.01", "0.02").as_bytes());
    assert_eq!(served.ask(json!({"do": "state"})).header()["status"]["name"], "private.bdf");
    assert!(served.ask(json!({"do": "save"})).header()["error"].is_string());
    assert_eq!([deck, journal].map(|path| std::fs::read_to_string(path).unwrap()), [cards, "kept"]);
}
