//! Frame3DD input, as `.3dd` or CSV: a title, then one stream of numbers.

mod loads;

use crate::text::{DECIMAL_COMMA, Text, has_comma_in_number, real};
use crate::{Error, Result};
use redundancy_model::math::{Vector, axes, combine, cross, difference, length, padded, unit};
use redundancy_model::wording::counted;
use redundancy_model::{Direction, Member, Model, Node, Section, Structure, Warning, WarningKind};
use std::collections::HashMap;

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).filter(|word| !word.is_empty())
}

/// The lines after the title, without comments.
fn data_lines(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().skip(1).take_while(|(_, line)| !line.starts_with('_'));
    let lines = lines
        .map(|(number, line)| (number, line.split(['#', '%', '?']).next().unwrap_or_default()));
    let lines = lines.filter(|(_, line)| words(line).next().is_some());
    // Empty lines, or more headings in a spreadsheet, may stand before the number of nodes.
    lines.skip_while(|(_, line)| words(line).any(|word| real(word, false).is_none()))
}

pub(crate) fn starts_like_one(text: &Text) -> bool {
    let start = data_lines(text).flat_map(|(_, line)| words(line)).take(10);
    // A list of numbers in JSON, below a comment, would pass too.
    let has_json_keys = text
        .content
        .lines()
        .skip(1)
        .take(20)
        .any(|line| line.trim_start().starts_with('"') && line.contains("\":"));
    !has_json_keys && start.filter(|word| real(word, false).is_some()).count() >= 6
}

struct Numbers<'a> {
    text: &'a Text,
    lines: Vec<(usize, &'a str)>,
    words: std::vec::IntoIter<(usize, &'a str)>,
    line: usize,
}

impl Numbers<'_> {
    fn error(&self, message: impl std::fmt::Display) -> Error {
        self.text.error_in(self.line, message)
    }

    fn real(&mut self, what: &str) -> Result<f64> {
        let (line, word) = self
            .words
            .next()
            .ok_or_else(|| self.error(format_args!("the file is cut off before {what}")))?;
        self.line = line;
        real(word, false).ok_or_else(|| {
            self.error(format_args!("{what} is {word:?}, which is not a finite number"))
        })
    }

    fn reals<const N: usize>(&mut self, names: [&str; N]) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for (value, name) in values.iter_mut().zip(names) {
            *value = self.real(name)?;
        }
        Ok(values)
    }

    fn integer(&mut self, what: &str, least: usize, most: usize) -> Result<usize> {
        let value = self.real(what)?;
        if value.fract() != 0.0 || value < least as f64 || value > most as f64 {
            return Err(self.error(format_args!(
                "{what} is {value:?}, not a whole number from {least} to {most}"
            )));
        }
        Ok(value as usize)
    }

    /// The number of records that follow, which the rest of the file must be able to hold.
    fn count(&mut self, what: &str, width: usize) -> Result<usize> {
        let count = self.integer(&format!("the number of {what}"), 0, 1 << 50)?;
        let room = self.words.len() / width;
        if count > room {
            return Err(self.error(format_args!(
                "{count} {what} are announced, but the file is cut off after {room} at most"
            )));
        }
        Ok(count)
    }

    fn new_id(&mut self, what: &str, seen: &mut [bool]) -> Result<usize> {
        let id = self.integer(what, 1, seen.len())?;
        if std::mem::replace(&mut seen[id - 1], true) {
            return Err(self.error(format_args!("{what} {id} is given twice")));
        }
        Ok(id)
    }
}

pub(crate) fn read(
    text: &Text,
    tolerance: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Result<Structure> {
    if text.path.extension().is_some_and(|name| name.eq_ignore_ascii_case("frm")) {
        return Err(Error::in_file(
            &text.path,
            "Frame3DD's old .frm layout is not read: its elements have no density",
        ));
    }
    let lines: Vec<_> = data_lines(text).collect();
    let stream: Vec<_> = lines
        .iter()
        .flat_map(|&(number, line)| words(line).map(move |word| (number, word)))
        .collect();
    let mut numbers = Numbers { text, lines, words: stream.into_iter(), line: 1 };
    let outcome = read_structure(&mut numbers, tolerance, warnings);
    refuse_decimal_commas(&numbers, 0, outcome.is_err())?;
    let (mut structure, nodes, lengths) = outcome?;
    // Loads are mostly zeros, so a shift among them need not fail.
    let check = |numbers: &Numbers<'_>, after| refuse_decimal_commas(numbers, after, true);
    structure.import_load_cases(loads::cases(&mut numbers, nodes, &lengths, check));
    Ok(structure)
}

/// Commas separate numbers, so one inside a number shifts all that follow. This looks at the lines
/// that have been read since the line `after`. If `is_strict`, blanks count as other separators.
fn refuse_decimal_commas(numbers: &Numbers<'_>, after: usize, is_strict: bool) -> Result<()> {
    let text = numbers.text;
    let lines = &numbers.lines;
    let [first, end] =
        [after, numbers.line].map(|last| lines.partition_point(|line| line.0 <= last));
    for &(number, line) in &lines[first..end] {
        let quoted = line
            .split('"')
            .skip(1)
            .step_by(2)
            .any(|cell| has_comma_in_number(cell) && words(cell).count() == 2);
        let other_separator = line.contains(';')
            || (is_strict && line.split(',').any(|cell| words(cell).count() > 1));
        if quoted || (other_separator && has_comma_in_number(line)) {
            return Err(text.error_in(number, format_args!("a number here {DECIMAL_COMMA}")));
        }
    }
    Ok(())
}

/// The structure, the number of its nodes in the file, and the elements' lengths.
fn read_structure(
    numbers: &mut Numbers<'_>,
    tolerance: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Result<(Structure, usize, Vec<f64>)> {
    let mut model = Model::space();
    model.tolerance = tolerance;
    let node_count = numbers.count("nodes", 5)?;
    if node_count == 0 {
        return Err(numbers.error("read as Frame3DD input, the file has 0 nodes"));
    }
    let mut seen = vec![false; node_count];
    let mut positions = vec![[0.0; 3]; node_count];
    let mut thick = Vec::new();
    for _ in 0..node_count {
        let id = numbers.new_id("the node number", &mut seen)?;
        positions[id - 1] = numbers.reals(["a node's x", "a node's y", "a node's z"])?;
        if numbers.real("a node's radius")? != 0.0 {
            thick.push(id);
        }
    }
    model.nodes = (1_usize..).zip(&positions).map(|(id, &at)| Node::new(id, at)).collect();
    if !thick.is_empty() {
        let nodes = counted(thick.len(), "node");
        let message =
            format!("the rigid radius of {nodes} is ignored: members run from centre to centre");
        warnings.push(Warning::new(WarningKind::Ignored, message).at_nodes(thick));
    }

    seen.fill(false);
    for _ in 0..numbers.count("reactions", 7)? {
        let node = numbers.new_id("the reaction's node", &mut seen)?;
        let mut fix = Vec::new();
        for direction in Direction::ALL {
            fix.extend((numbers.integer("a reaction flag", 0, 1)? == 1).then_some(direction));
        }
        model = model.fix(node, fix);
    }

    let mut seen = vec![false; numbers.count("frame elements", 13)?];
    let mut elements = Vec::new();
    for _ in 0..seen.len() {
        // A record of the wrong length first shows in these three numbers of the next.
        let shifted = |mut error: Error| {
            error.message +=
                "; each element has 13 numbers, and the old .frm layout with 12 is not read";
            error
        };
        let id = numbers.new_id("the element number", &mut seen).map_err(shifted)?;
        let line = numbers.line;
        let mut node = || numbers.integer("an element's node", 1, node_count).map_err(shifted);
        let ends = [node()?, node()?];
        let properties = numbers.reals(["Ax", "Asy", "Asz", "Jxx", "Iyy", "Izz", "E", "G"])?;
        if let Some(value) = properties.iter().find(|&&value| value < 0.0) {
            return Err(
                numbers.error(format_args!("element {id} has the negative property {value}"))
            );
        }
        let [roll, density] = numbers.reals(["the roll angle", "the density"])?;
        elements.push((id, line, ends, properties, roll, density));
    }
    let shear = numbers.integer("the shear switch", 0, 1)? == 1;

    elements.sort_by_key(|element| element.0);
    let mut names = HashMap::new();
    let mut lengths = Vec::new();
    for &(id, _, [start, end], properties, roll, density) in &elements {
        let [area, shear_y, shear_z, torsion, inertia_y, inertia_z, e, g] = properties;
        let name =
            names.entry((properties.map(f64::to_bits), density.to_bits())).or_insert_with(|| {
                let mut section =
                    Section::space_beam([e, g], area, [inertia_y, inertia_z], torsion);
                section.density = (density >= 0.0).then_some(density);
                let name = format!("s{}", model.sections.iter().len() + 1);
                model.sections.insert(
                    &name,
                    if shear { section.with_shear_areas(shear_y, shear_z) } else { section },
                );
                name
            });
        let mut member = Member::beam(id, start, end, &*name);
        let chord = difference(positions[end - 1], positions[start - 1]);
        member.y_axis = y_axis(chord, roll).map(Vec::from);
        model.members.push(member);
        lengths.push(length(chord));
    }
    let structure =
        Structure::new(model).map_err(|error| match crate::item_at_fault(&error, "members") {
            Some(index) => numbers.text.error_in(elements[index].1, error),
            None => Error::in_file(&numbers.text.path, error),
        })?;
    Ok((structure, node_count, lengths))
}

/// The rolled y axis, where it differs from the default. Frame3DD takes only an exactly vertical
/// member as vertical.
fn y_axis(chord: Vector, roll: f64) -> Option<Vector> {
    let x = unit(chord)?;
    let unrolled =
        if x[2].abs() == 1.0 { padded(&[0.0, 1.0]) } else { unit(cross([0.0, 0.0, 1.0], x))? };
    let (sin, cos) = roll.to_radians().sin_cos();
    let y = combine(&[unrolled, cross(x, unrolled)], &[cos, sin]);
    (difference(y, axes(chord, None)?[1]).iter().any(|part| part.abs() > 1e-14)).then_some(y)
}
