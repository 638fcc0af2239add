//! From bytes as they were saved to plain text: gzip, byte-order marks, UTF-16, code pages.

use std::borrow::Cow;
use std::io::Read;

use super::limits::{self, exceeded};
use crate::Error;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// The content of a file, decompressed if it is gzip.
pub(crate) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(exceeded("the file's size", format_args!("{} bytes", limits::FILE_BYTES)));
    }
    let others: [(&[u8], &str); 4] =
        [(b"PK\x03\x04", "zip"), (b"\xfd7zXZ", "xz"), (b"BZh91", "bzip2"), (b"(\xb5/\xfd", "zstd")];
    if let Some((_, name)) = others.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        let error = Error::invalid(format!("the file is compressed with {name}"));
        return Err(error.with_help("unpack it first; only gzip is read directly"));
    }
    if !bytes.starts_with(b"\x1f\x8b") {
        return Ok(Cow::Borrowed(bytes));
    }
    let allowed = bytes.len().saturating_mul(limits::GZIP_RATIO);
    let allowed = allowed.clamp(limits::FREE_GZIP_BYTES, limits::FILE_BYTES);
    let mut content = Vec::new();
    flate2::bufread::MultiGzDecoder::new(bytes)
        .take(allowed as u64 + 1)
        .read_to_end(&mut content)
        .map_err(|error| {
            Error::invalid(format!("the gzip data is damaged or cut short: {error}"))
        })?;
    if content.len() > allowed {
        return Err(exceeded("the unpacked size", format_args!("{allowed} bytes for this file"))
            .with_help("if the file is genuine, unpack it first"));
    }
    Ok(Cow::Owned(content))
}

/// The text of a file, with `\n` ending each line and plain spaces for the exotic ones.
///
/// Bytes that are not UTF-8 are read as Latin-1. That keeps different names different whatever the
/// code page was, so the worst outcome is a port that finds no partner.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let mut text = match wide_encoding(bytes) {
        Some((width, is_big_endian)) => Cow::Owned(decode_wide(bytes, width, is_big_endian)?),
        None => decode_narrow(bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes)),
    };
    let is_unusual = |byte: u8| !matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if text
        .as_bytes()
        .chunks(4096)
        .any(|chunk| chunk.iter().fold(false, |any, &b| any | is_unusual(b)))
    {
        text = Cow::Owned(normalise(&text)?);
    }
    Ok(text)
}

/// The text of a file that may be compressed. `file` names it in errors.
pub(crate) fn read(file: &str, bytes: &[u8]) -> Result<String, Error> {
    unpack(bytes)
        .and_then(|content| decode(&content).map(Cow::into_owned))
        .map_err(|error| error.in_file(file))
}

/// The bytes of a code unit and their order, from the mark or from where the zeros of ASCII fall.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0, ..] | [1..=255, 0, _, _, _, 0, ..] => {
            Some((2, false))
        }
        [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] | [0, 1..=255, _, _, 0, ..] => Some((2, true)),
        _ => None,
    }
}

fn decode_wide(bytes: &[u8], width: usize, is_big_endian: bool) -> Result<String, Error> {
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes.chunks_exact(width).map(|unit| match is_big_endian {
        true => unit.iter().fold(0, push),
        false => unit.iter().rfold(0, push),
    });
    let text: Option<String> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    text.filter(|_| bytes.len().is_multiple_of(width)).ok_or_else(|| {
        Error::invalid(format!("the file starts as UTF-{} but is damaged or cut short", 8 * width))
    })
}

pub(super) fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    Cow::Owned(text)
}

fn normalise(text: &str) -> Result<String, Error> {
    // DOS editors end a file with Ctrl-Z, and some transfers pad it with zeros.
    let mut rest = text.trim_end_matches(['\x1a', '\0']).chars().peekable();
    let mut plain = String::with_capacity(text.len());
    while let Some(character) = rest.next() {
        match character {
            '\r' => {
                while rest.next_if_eq(&'\r').is_some() && rest.peek() != Some(&'\n') {
                    plain.push('\n');
                }
                rest.next_if_eq(&'\n');
                plain.push('\n');
            }
            '\u{feff}' | '\u{200b}' => {}
            '\x0b' | '\x0c' | '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => {
                plain.push(' ');
            }
            '\0' => {
                let line = plain.matches('\n').count() as u32 + 1;
                return Err(Error::at(line, "a zero byte: this is not a text file"));
            }
            // Names are echoed to terminals, which would obey these.
            '\x01'..='\x08' | '\x0e'..='\x1f' | '\x7f'..='\u{9f}' => {
                plain.extend(character.escape_unicode().skip(1));
            }
            _ => plain.push(character),
        }
    }
    Ok(plain)
}

/// The start of some text, for quoting in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
