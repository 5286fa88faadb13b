//! The layout of a model file and an edit file.

use redundancy_model::{Edit, Model};
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use std::io::{self, Write};

/// The model's keys and the items of its lists each get a line.
const DEEPEST_LINE: usize = 2;
/// So do the loads, which are the only objects in a list this much deeper, beside an equation's terms.
const LOADS: usize = 2;

/// Writes a model file with one line for each section, node, member, support and load.
pub fn write_model(out: &mut dyn Write, model: &Model) -> io::Result<()> {
    model.serialize(&mut Serializer::with_formatter(
        &mut *out,
        Lines { depth: 0, is_item: false, deepest: DEEPEST_LINE },
    ))?;
    out.write_all(b"\n")
}

/// Writes an edit file in the same way.
pub fn write_edits(out: &mut dyn Write, edits: &[Edit]) -> io::Result<()> {
    let lines = Lines { depth: 0, is_item: false, deepest: DEEPEST_LINE + 1 };
    edits.serialize(&mut Serializer::with_formatter(&mut *out, lines))?;
    out.write_all(b"\n")
}

struct Lines {
    deepest: usize,
    depth: usize,
    /// Whether an item of a list is about to begin.
    is_item: bool,
}

impl Lines {
    fn open<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        out.write_all(bracket)
    }

    fn close<W: ?Sized + Write>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.depth <= self.deepest {
            out.write_all(&b"\n   "[..self.depth])?;
        }
        self.depth -= 1;
        out.write_all(bracket)
    }

    fn next<W: ?Sized + Write>(&self, out: &mut W, first: bool) -> io::Result<()> {
        let end = if self.depth <= self.deepest { 2 + self.depth } else { 1 };
        out.write_all(&b",\n   "[usize::from(first)..end])
    }
}

impl Formatter for Lines {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_item = true;
        self.next(out, first)
    }

    fn end_array_value<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        self.is_item = false;
        Ok(())
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if std::mem::take(&mut self.is_item) && self.depth == self.deepest + LOADS {
            out.write_all(b"\n   ")?;
        }
        self.open(out, b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.next(out, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth <= self.deepest { b": " } else { b":" })
    }
}
