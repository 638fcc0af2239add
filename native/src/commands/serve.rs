//! `fastlec serve`: the page, on this computer only.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, anyhow};

/// Serve the page that checks circuits in a browser, on this computer only
#[derive(clap::Args)]
pub struct Args {
    /// The port on 127.0.0.1; 0 takes any free one
    #[arg(long, default_value_t = 8417)]
    port: u16,

    /// The built page [default: www/dist of the checkout that this program came from]
    #[arg(long, value_name = "FOLDER")]
    page: Option<PathBuf>,
}

/// A file that tells the built page from any other folder.
const LANDMARK: &str = "fastlec-miter.js";

/// The first two make the page cross-origin isolated, which a browser asks before it gives threads.
/// The third lets another page load the embeddable element.
const HEADERS: &str = "\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Cross-Origin-Embedder-Policy: require-corp\r\n\
    Access-Control-Allow-Origin: *\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-cache\r\n\
    Connection: close\r\n";

/// Cookies are shared by all ports of a host, so a request's head may be long.
const LONGEST_HEAD: u64 = 1 << 20;
const MOST_HEADERS: usize = 128;
const PATIENCE: Duration = Duration::from_secs(60);

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let root = &find_page(args.page)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, args.port)).map_err(|error| {
        anyhow!("cannot listen on port {}: {error}\n  help: choose another with --port", args.port)
    })?;
    writeln!(io::stdout(), "FastLEC is at http://{}/ (Ctrl-C ends it)", listener.local_addr()?)?;
    std::thread::scope(|scope| {
        for connection in listener.incoming().flatten() {
            // A browser opens connections that it never uses, and a tab may close at any time.
            scope.spawn(move || answer(root, &connection).ok());
        }
    });
    Ok(ExitCode::SUCCESS)
}

fn find_page(chosen: Option<PathBuf>) -> anyhow::Result<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = chosen.unwrap_or_else(|| source.with_file_name("www").join("dist"));
    folder.canonicalize().ok().filter(|root| root.join(LANDMARK).is_file()).with_context(|| {
        format!(
            "{}: the page is not built there\n  help: run `cargo xtask web` in FastLEC's source \
             folder, or name a built page with --page",
            folder.display()
        )
    })
}

/// Answers one request.
fn answer(root: &Path, mut connection: &TcpStream) -> io::Result<()> {
    let head = read_head(connection)?;
    let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
    let mut request = httparse::Request::new(&mut headers);
    let is_sound = request.parse(&head).is_ok_and(|status| status.is_complete());
    let mut begin = |status: &str, media_type: &str, length: u64| {
        let fields = format!("Content-Type: {media_type}\r\nContent-Length: {length}\r\n");
        connection.write_all(format!("HTTP/1.1 {status}\r\n{HEADERS}{fields}\r\n").as_bytes())
    };
    let path = request.path.and_then(|url| resolve(root, url));
    match (request.method, path.and_then(|path| Some((File::open(&path).ok()?, path)))) {
        _ if !is_sound => begin("400 Bad Request", "text/plain", 0),
        (Some("GET" | "HEAD"), None) => begin("404 Not Found", "text/plain", 0),
        (Some(method @ ("GET" | "HEAD")), Some((mut file, path))) => {
            begin("200 OK", media_type(&path), file.metadata()?.len())?;
            if method == "GET" {
                io::copy(&mut file, &mut connection)?;
            }
            Ok(())
        }
        _ => begin("405 Method Not Allowed", "text/plain", 0),
    }
}

/// The request up to its first empty line.
fn read_head(connection: &TcpStream) -> io::Result<Vec<u8>> {
    connection.set_read_timeout(Some(PATIENCE))?;
    let (mut reader, mut head) = (BufReader::new(connection.take(LONGEST_HEAD)), Vec::new());
    while reader.read_until(b'\n', &mut head)? > b"\r\n".len() {}
    Ok(head)
}

/// The file that `url` names, if it lies under `root` once all links are followed.
fn resolve(root: &Path, url: &str) -> Option<PathBuf> {
    let path = url.split('?').next()?.strip_prefix('/')?;
    let is_plain = |part: &str| {
        !part.starts_with('.') && part.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
    };
    if path.starts_with('/') || !path.split('/').all(is_plain) {
        return None;
    }
    let file = root.join(if path.is_empty() { "index.html" } else { path }).canonicalize().ok()?;
    (file.starts_with(root) && file.is_file()).then_some(file)
}

fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("woff2") => "font/woff2",
        _ => "application/octet-stream",
    }
}
