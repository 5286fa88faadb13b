//! Measures a workbook before any of it is kept, since a small archive can unpack to any size.

use std::io::{self, Cursor, Read, Write};
use zip::ZipArchive;

/// A model of 100,000 members unpacks to about 150 MB, and has about 3 million cells.
pub(super) const MAX_UNPACKED_BYTES: u64 = 1 << 30;
const MAX_CELLS: u64 = 20_000_000;
/// Shared strings, styles and the list of sheets are held whole.
const MAX_HELD_BYTES: u64 = 128 << 20;
const HELD: [&str; 5] = ["sharedstrings.xml", "styles.xml", "workbook.xml", "theme1.xml", ".rels"];
/// Of a tag with its text. Excel's own limit for a cell is 32,767 characters.
const MAX_TAG_BYTES: u64 = 1 << 20;

/// Counts the cells of the XML that is written to it, and fails at a limit.
#[derive(Default)]
struct Census {
    cells: u64,
    since_tag: u64,
    last: [u8; 2],
}

impl Write for Census {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let ends_cell_name = |three: [u8; 3]| {
            matches!(three[0], b'<' | b':')
                & (three[1] == b'c')
                & ((three[2] <= b' ') | matches!(three[2], b'>' | b'/'))
        };
        for &byte in bytes.iter().take(2) {
            self.cells += u64::from(ends_cell_name([self.last[0], self.last[1], byte]));
            self.last = [self.last[1], byte];
        }
        if let [_, .., second_last, last] = *bytes {
            let threes = bytes.iter().zip(&bytes[1..]).zip(&bytes[2..]);
            self.cells += threes
                .map(|((&a, &b), &c)| u32::from(ends_cell_name([a, b, c])))
                .sum::<u32>() as u64;
            self.last = [second_last, last];
        }
        self.since_tag =
            if bytes.contains(&b'<') { 0 } else { self.since_tag + bytes.len() as u64 };
        if self.cells > MAX_CELLS {
            return Err(io::Error::other(too_large("it has more than 20 million cells")));
        }
        if self.since_tag > MAX_TAG_BYTES {
            return Err(io::Error::other("it has a text longer than the limit of 1 MiB"));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn too_large(what: &str) -> String {
    format!("{what}, which is the limit. Export it without results")
}

pub(super) fn check(bytes: &[u8]) -> io::Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        parts.push((String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size()));
    }
    let size = |is_counted: &dyn Fn(&str) -> bool| {
        parts
            .iter()
            .filter(|part| is_counted(&part.0))
            .fold(0, |sum: u64, part| sum.saturating_add(part.1))
    };
    if size(&|_| true) > MAX_UNPACKED_BYTES {
        return Err(io::Error::other(too_large("it unpacks to more than 1 GiB")));
    }
    if size(&|name| HELD.iter().any(|held| name.ends_with(held))) > MAX_HELD_BYTES {
        return Err(io::Error::other(too_large(
            "its texts and styles unpack to more than 128 MiB",
        )));
    }
    if !parts.iter().any(|part| part.0.ends_with("workbook.xml")) {
        return Err(io::Error::other("it is another kind of archive. Save it as .xlsx"));
    }
    let mut census = Census::default();
    for (index, (name, size)) in parts.iter().enumerate() {
        let mut part = archive.by_index(index)?.take(size + 1);
        // Pictures and the like have no tags.
        let is_xml =
            name.ends_with(".xml") || name.ends_with(".rels") || name.contains("worksheets");
        let found = if is_xml {
            io::copy(&mut part, &mut census)
        } else {
            io::copy(&mut part, &mut io::sink())
        };
        if found? != *size {
            return Err(io::Error::other(format!(
                "its part {name} is not of the size that it states"
            )));
        }
    }
    Ok(())
}
