//! `fastlec serve`: the page, on this computer only.

use std::fs::File;
use std::io::Write;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow};
use tiny_http::{Header, Method, Request, Response, ResponseBox, Server};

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
const HEADERS: [(&str, &str); 5] = [
    ("Cross-Origin-Opener-Policy", "same-origin"),
    ("Cross-Origin-Embedder-Policy", "require-corp"),
    ("Access-Control-Allow-Origin", "*"),
    ("X-Content-Type-Options", "nosniff"),
    ("Cache-Control", "no-cache"),
];

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let root = find_page(args.page)?;
    let server = Server::http((Ipv4Addr::LOCALHOST, args.port)).map_err(|error| {
        anyhow!("cannot listen on port {}: {error}\n  help: choose another with --port", args.port)
    })?;
    writeln!(std::io::stdout(), "FastLEC is at http://{}/ (Ctrl-C ends it)", server.server_addr())?;
    std::thread::scope(|scope| {
        for request in server.incoming_requests() {
            let response = answer(&root, &request);
            // A large download must not hold up the others, and a tab may close at any time.
            scope.spawn(move || request.respond(response).ok());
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

fn answer(root: &Path, request: &Request) -> ResponseBox {
    let refusal = |status, text| Response::from_string(text).with_status_code(status).boxed();
    if !matches!(request.method(), Method::Get | Method::Head) {
        return refusal(405, "only GET and HEAD are served\n");
    }
    let found = resolve(root, request.url()).and_then(|path| Some((File::open(&path).ok()?, path)));
    let Some((file, path)) = found else {
        return refusal(404, "there is no such file\n");
    };
    let headers = HEADERS.into_iter().chain([("Content-Type", media_type(&path))]);
    let headers = headers.filter_map(|(name, value)| Header::from_bytes(name, value).ok());
    headers.fold(Response::from_file(file).boxed(), Response::with_header)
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
