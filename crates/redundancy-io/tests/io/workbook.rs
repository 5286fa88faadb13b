//! Makes workbooks from text: `# Sheet`, and then its rows with commas between the cells.

use rust_xlsxwriter::Workbook;
use std::io::{Cursor, Read, Write};

pub(crate) type Rows = Vec<Vec<String>>;

pub(crate) fn workbook(text: &str) -> Vec<u8> {
    saved(text, false, |_, _| {})
}

/// `change` sees each sheet's name and rows.
pub(crate) fn saved(text: &str, as_text: bool, change: impl Fn(&mut String, &mut Rows)) -> Vec<u8> {
    let mut book = Workbook::new();
    for part in text.split("# ").skip(1) {
        let (name, rows) = part.split_once('\n').unwrap_or((part, ""));
        let mut rows: Rows =
            rows.lines().map(|row| row.split(',').map(String::from).collect()).collect();
        let mut name = name.to_owned();
        let sheet = book.add_worksheet();
        change(&mut name, &mut rows);
        // A damaged name may be one that Excel does not allow.
        let _ = sheet.set_name(name);
        for (row, cells) in (0..).zip(&rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell.parse::<f64>() {
                    Ok(number) if !as_text => sheet.write(row, column, number),
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap_or_default()
}

/// The archive again, after `change` has seen each part's position, name and content.
pub(crate) fn repacked(book: &[u8], change: impl Fn(usize, &str, &mut Vec<u8>)) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let mut out = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).unwrap();
        let mut content = Vec::new();
        part.read_to_end(&mut content).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        change(index, &name, &mut content);
        out.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        out.write_all(&content).unwrap();
    }
    out.finish().unwrap().into_inner()
}
