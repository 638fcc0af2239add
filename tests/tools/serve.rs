use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Folder, assert_contains};

struct Server {
    process: Child,
    address: String,
}

impl Server {
    fn start(folder: &Folder) -> Server {
        let process = Command::new(env!("CARGO_BIN_EXE_fastlec"))
            .args(["serve", "--port", "0", "--page"])
            .arg(folder.0.path().join("page"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut server = Server { process, address: String::new() };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        server.address = line.split('/').nth(2).unwrap().to_owned();
        server
    }

    fn request(&self, line: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "{line} HTTP/1.0\r\n\r\n").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn it_serves_the_page_and_nothing_else() {
    let folder = Folder::new();
    folder.write("page/index.html", "the page");
    folder.write("page/fastlec-miter.js", "");
    folder.write("page/engine.wasm", "");
    folder.write("page/.hidden", "private");
    folder.write("outside.txt", "private");
    let outside = folder.0.path().join("outside.txt");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.0.path().join("page/link.txt")).unwrap();
    let server = Server::start(&folder);
    assert!(server.address.starts_with("127.0.0.1:"), "{}", server.address);

    let index = server.request("GET /?a=b");
    assert_contains(&index, "Cross-Origin-Opener-Policy: same-origin");
    assert_contains(&index, "Cross-Origin-Embedder-Policy: require-corp");
    assert!(index.ends_with("the page"));
    assert_contains(&server.request("GET /engine.wasm"), "Content-Type: application/wasm");
    let absolute = format!("/{}", outside.display());
    for path in ["/../outside.txt", "/%2e%2e/outside.txt", "/link.txt", "/.hidden", &absolute] {
        assert_contains(&server.request(&format!("GET {path}")), " 404 ");
    }
    assert_contains(&server.request("DELETE /index.html"), " 405 ");
    assert_contains(&server.request("NO REQUEST AT ALL"), " 400 ");
    assert!(server.request("HEAD /").ends_with("Content-Length: 8\r\n\r\n"));
}

#[test]
fn a_burst_of_connections_is_answered_in_any_order() {
    let folder = Folder::new();
    folder.write("page/fastlec-miter.js", "the element");
    let server = Server::start(&folder);
    let burst: Vec<_> = (0..32).map(|_| TcpStream::connect(&server.address).unwrap()).collect();
    for mut stream in burst.iter().rev() {
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        write!(stream, "GET /fastlec-miter.js HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        assert!(std::io::read_to_string(stream).unwrap().ends_with("the element"));
    }
}

#[test]
fn an_unbuilt_page_says_what_to_run() {
    assert_contains(&Folder::new().output("serve --page .", 2), "cargo xtask web");
}
