//! A light pass over JSON text for what serde does not give: places, depth and letter case.

use std::ops::Range;

/// The deepest that arrays and objects may nest. A valid file needs 7 levels.
#[doc(hidden)]
pub const MAX_NESTING: usize = 32;

/// One step down from the top of the document.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Index(usize),
    /// The key's bytes, without the quotes.
    Key(Range<usize>),
}

/// Calls `visit` with the path and offset of each value until it returns true, and returns that
/// offset. Fails with the offset at which the nesting passes the limit.
pub(super) fn walk(
    text: &[u8],
    mut visit: impl FnMut(&[Step]) -> bool,
) -> Result<Option<usize>, usize> {
    let mut path: Vec<Step> = Vec::new();
    let mut at = 0;
    let mut value_is_next = true;
    while let Some(&byte) = text.get(at) {
        let is_value = value_is_next && !b" \t\n]".contains(&byte);
        if is_value && visit(&path) {
            return Ok(Some(at));
        }
        value_is_next &= !is_value;
        match (byte, path.last_mut()) {
            (b'[' | b'{', _) => {
                if path.len() == MAX_NESTING {
                    return Err(at);
                }
                value_is_next = byte == b'[';
                path.push(if byte == b'[' { Step::Index(0) } else { Step::Key(0..0) });
            }
            (b']' | b'}', _) => value_is_next = path.pop().is_none(),
            (b',', Some(Step::Index(index))) => (*index, value_is_next) = (*index + 1, true),
            (b':', _) => value_is_next = true,
            (b'"', last) => {
                let start = at + 1;
                at = start;
                while text.get(at).is_some_and(|&byte| byte != b'"') {
                    at += if text[at] == b'\\' { 2 } else { 1 };
                }
                if !is_value && let Some(Step::Key(key)) = last {
                    *key = start..at.min(text.len());
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(None)
}

/// Where the value at a JSON Pointer starts, or else its nearest ancestor.
pub(super) fn locate(text: &str, pointer: &str) -> usize {
    let mut wanted: Vec<_> =
        pointer.split('/').skip(1).map(|part| part.replace("~1", "/").replace("~0", "~")).collect();
    loop {
        let is_step = |(step, name): (&Step, &String)| match step {
            Step::Index(index) => name.parse() == Ok(*index),
            Step::Key(key) => text.as_bytes()[key.clone()] == *name.as_bytes(),
        };
        let found = walk(text.as_bytes(), |path| {
            path.len() == wanted.len() && path.iter().zip(&wanted).all(is_step)
        });
        if let Ok(Some(offset)) = found {
            return offset;
        }
        if wanted.pop().is_none() {
            return 0;
        }
    }
}

const PROPERTIES: [&str; 20] = [
    "profile",
    "turned",
    "grade",
    "Avy",
    "Avz",
    "E",
    "G",
    "A",
    "Iy",
    "Iz",
    "J",
    "Asy",
    "Asz",
    "Wy",
    "Wz",
    "Wt",
    "density",
    "strength",
    "round",
    "buckling_curve",
];

/// Gives every key but the names of sections, load cases and scenarios the letter case of the format, without moving a byte.
/// Fails with the offset at which the nesting passes the limit.
pub(super) fn normalise_keys(text: &mut String) -> Result<(), usize> {
    let mut fixes = Vec::new();
    let bytes = text.as_bytes();
    walk(bytes, |path| {
        let step = |up: usize| path.len().checked_sub(up + 1).map(|level| (level, &path[level]));
        let is_key = |up, name: &[u8]| matches!(step(up), Some((_, Step::Key(key))) if bytes[key.clone()].eq_ignore_ascii_case(name));
        // A model has these lists at its top, and an edit one level down.
        let in_list = |up, name| {
            is_key(up, name)
                && step(up).is_some_and(|(level, _)| {
                    level == usize::from(matches!(path[0], Step::Index(_)))
                })
        };
        let in_sections = |up| in_list(up, b"sections");
        let is_a_name = in_list(1, b"scenarios")
            || in_list(1, b"load_cases")
            || (in_list(3, b"load_cases") && is_key(1, b"factors"));
        if let Some(Step::Key(key)) = path.last() {
            let word = &bytes[key.clone()];
            let property =
                PROPERTIES.iter().find(|name| word.eq_ignore_ascii_case(name.as_bytes()));
            match property {
                Some(name) if in_sections(2) => fixes.push((key.clone(), name.to_string())),
                _ if in_sections(1) || in_sections(2) || is_a_name => {}
                _ if word.is_ascii() && word.iter().any(u8::is_ascii_uppercase) => {
                    fixes.push((key.clone(), String::from_utf8_lossy(word).to_ascii_lowercase()));
                }
                _ => {}
            }
        }
        false
    })?;
    for (key, word) in fixes {
        text.replace_range(key, &word);
    }
    Ok(())
}
