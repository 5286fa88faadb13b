//! An editor in this process, and just enough HTTP to send it what no browser would.

use redundancy::{Model, Source};
use redundancy_editor::{Editor, Opened};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use tempfile::TempDir;

pub(crate) struct Served {
    pub host: String,
    /// The path of the page, and the one that leads there once.
    pub paths: [String; 2],
    pub folder: TempDir,
}

pub(crate) struct Answer {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Answer {
    /// The JSON at the start of a reply.
    pub(crate) fn header(&self) -> Value {
        let (length, rest) = self.body.split_first_chunk().unwrap();
        serde_json::from_slice(&rest[..u32::from_le_bytes(*length) as usize]).unwrap()
    }
}

impl Served {
    pub(crate) fn new(model: Model) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let editor =
            Editor::bind(0, Default::default(), Some(folder.path().join("unsaved"))).unwrap();
        let source = Source::of_model(model).unwrap();
        editor
            .open(Opened {
                name: "model".into(),
                source,
                file: None,
                may_overwrite: false,
                allows_mechanisms: false,
            })
            .unwrap();
        let host = editor.address().split('/').nth(2).unwrap().to_owned();
        let paths = [editor.address(), editor.launch_address()]
            .map(|address| address.split_once(&host).unwrap().1.into());
        std::thread::spawn(|| editor.serve());
        Self { host, paths, folder }
    }

    /// `line` is the method and the path. Each of the `headers` ends in CR LF.
    pub(crate) fn send(&self, line: &str, headers: &str, body: &[u8]) -> Answer {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_nodelay(true).unwrap();
        let head = format!("{line} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n", body.len());
        // A refusal may come before the body has been taken.
        let _ = stream.write_all(head.as_bytes()).and_then(|()| stream.write_all(body));
        let mut reader = BufReader::new(stream);
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            assert!(reader.read_line(&mut head).unwrap() > 0, "no answer");
        }
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
        let mut body = vec![0; length.unwrap().parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Answer { status: head[9..12].parse().unwrap(), head, body }
    }

    pub(crate) fn post(&self, route: &str, body: &[u8]) -> Answer {
        self.send(
            &format!("POST {}api/{route}", self.paths[0]),
            &format!("Host: {}\r\n", self.host),
            body,
        )
    }

    pub(crate) fn ask(&self, request: Value) -> Answer {
        self.post("ask", request.to_string().as_bytes())
    }
}
