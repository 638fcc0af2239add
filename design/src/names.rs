//! What port names mean: bits of buses, spellings of one name, and near misses.

/// How many names a message lists.
pub(crate) const LISTED: usize = 8;

/// The bus and the index of a name like `a[3]`, `a_3_`, `a<3>` or `a(3)`.
pub(crate) fn split_bit(name: &str) -> Option<(&str, i64)> {
    let name = name.trim_start_matches('\\').trim_end();
    let open = match name.chars().next_back()? {
        ']' => '[',
        '>' => '<',
        ')' => '(',
        '_' => '_',
        _ => return None,
    };
    let (bus, index) = name[..name.len() - 1].rsplit_once(open)?;
    let index: i32 = index.parse().ok()?;
    (!bus.is_empty()).then_some((bus.trim_end(), index.into()))
}

/// The same text for every way in which tools spell one name.
pub(crate) fn canonical(name: &str) -> String {
    let kept = name.chars().filter(|&character| character != '\\' && character != ' ');
    kept.map(|character| match character {
        '[' | ']' | '<' | '>' | '(' | ')' => '_',
        '/' => '.',
        other => other,
    })
    .collect()
}

/// `q[3]` for `q[3]$_DFFE_PP_`, as Yosys's `rename -wire` calls the flip-flop that drives it.
pub(crate) fn without_cell_suffix(name: &str) -> &str {
    let cell = name.trim_end().rsplit_once("$_").filter(|(net, kind)| {
        let is_type = |byte: u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_';
        !net.is_empty() && kind.bytes().all(is_type)
    });
    cell.map_or(name, |(net, _)| net)
}

/// Whether a tool made the name up, like `_12_`, `net12` or `$abc$12`, so that it means nothing.
pub(crate) fn is_generated(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    let last = last.split_once("_[").map_or(last, |(bus, _)| bus);
    let number = last
        .trim_start_matches("new_")
        .trim_start_matches("net")
        .trim_start_matches(['n', '_'])
        .trim_end_matches('_');
    name.contains('$') || number.len() < last.len() && number.parse::<u64>().is_ok()
}

/// The candidate most like `name`.
pub(crate) fn likeliest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let key = |name: &str| -> String { canonical(name).to_lowercase().chars().take(100).collect() };
    let wanted = key(name);
    let scored = candidates.into_iter().take(20_000).map(|candidate| {
        let key = key(candidate);
        (
            strsim::jaro_winkler(&wanted, &key) + strsim::normalized_levenshtein(&wanted, &key),
            candidate,
        )
    });
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, name)| name)
}

/// The first few names, quoted, and how many more there are.
pub(crate) fn list_names(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let quoted = names.by_ref().take(LISTED).map(|name| format!("`{}`", name.as_ref()));
    let listed = quoted.collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}

/// The name as Verilog has to spell it. Escaping is always right, and keeps keywords apart.
pub(crate) fn verilog_identifier(name: &str) -> String {
    format!("\\{} ", name.replace(char::is_whitespace, "_"))
}
