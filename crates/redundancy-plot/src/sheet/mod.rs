//! The layers of a structure's picture.

mod labels;

use crate::diagram::Ribbon;
use crate::page::Page;
use crate::scale::ColourScale;
use crate::shading::{Shade, Shading};
use crate::shape::{self, Shape, is_hinged};
use crate::supports;
use crate::symbols::{self, INK, LEGEND_HEIGHT, Mark, Point, short};
use redundancy_charts::{Picture, escaped};
use redundancy_model::{Id, Member, Model};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// Above this number of members, marks would hide the structure.
const MOST_MARKED: usize = 2000;

/// A node that more links follow has no lines to them.
const MOST_FOLLOWERS: usize = 8;

/// A member on the page.
struct Stroke<'a> {
    member: &'a Member,
    ends: [Point; 2],
    path: String,
    depth: f64,
}

pub(crate) struct Sheet<'a> {
    model: &'a Model,
    shape: &'a Shape<'a>,
    page: Page,
    colours: Option<(Shading<'a>, ColourScale)>,
    lost: &'a [Id],
    /// From the back to the front.
    strokes: Vec<Stroke<'a>>,
    /// Of lines and marks, which shrink as members crowd.
    size: f64,
    body: String,
    marks: BTreeSet<Mark>,
}

fn between([from, to]: [Point; 2], share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

fn segment([[x1, y1], [x2, y2]]: [Point; 2]) -> String {
    format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")
}

impl<'a> Sheet<'a> {
    pub(crate) fn new(
        model: &'a Model,
        shape: &'a Shape<'a>,
        page: Page,
        colours: Option<(Shading<'a>, ColourScale)>,
        lost: &'a [Id],
    ) -> Self {
        let stroke = |member: &'a Member| {
            let curve = shape.curve(member)?;
            let [start @ [x0, y0], [x1, y1], [x2, y2], end @ [x3, y3]] =
                curve.map(|point| page.place(point));
            let mut ends = [start, end];
            let path = if let Some(line) = shape.line(member) {
                let points: Vec<_> = line.into_iter().map(|point| page.place(point)).collect();
                ends = [points[0], points[points.len() - 1]];
                let steps: Vec<_> = points.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
                format!("M{}", steps.join("L"))
            } else if shape.magnification > 0.0 && !lost.contains(&member.id) {
                format!("M{x0:.1} {y0:.1}C{x1:.1} {y1:.1} {x2:.1} {y2:.1} {x3:.1} {y3:.1}")
            } else {
                segment(ends)
            };
            Some(Stroke { member, ends, path, depth: page.depth(curve[0]) + page.depth(curve[3]) })
        };
        let mut strokes: Vec<_> = model.members.iter().filter_map(stroke).collect();
        strokes.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        let size = (150.0 / strokes.len() as f64).powf(0.3).clamp(0.12, 1.0);
        Self {
            model,
            shape,
            page,
            colours,
            lost,
            strokes,
            size,
            body: String::new(),
            marks: BTreeSet::new(),
        }
    }

    fn node(&self, id: &Id) -> Option<Point> {
        self.shape.node(id).map(|point| self.page.place(point))
    }

    fn shade(&self, id: &Id) -> Shade {
        if self.lost.contains(id) {
            return Shade { value: None, alarm: Some(Mark::Lost) };
        }
        let shade = self.colours.as_ref().and_then(|(shading, _)| shading.shades.get(id).copied());
        match shade.unwrap_or_default() {
            // Its utilisation is too low to print.
            Shade { alarm: alarm @ Some(Mark::Unverified | Mark::LossUnverified), .. } => {
                Shade { value: None, alarm }
            }
            shade => shade,
        }
    }

    fn remark(&self, id: &Id) -> Option<&str> {
        self.colours.as_ref()?.0.remarks.get(id).map(String::as_str)
    }

    /// The attributes of a member's or a spring's line.
    fn style(&self, id: &Id) -> String {
        match (self.shade(id), &self.colours) {
            (Shade { alarm: Some(mark), .. }, _) => mark.stroke().into(),
            (_, Some((shading, _))) if shading.quantity.is_diagram() => {
                format!(r#"stroke="{INK}""#)
            }
            (Shade { value: Some(value), .. }, Some((_, scale))) => {
                format!(r#"stroke="{}""#, scale.colour(scale.fraction(value)))
            }
            (_, Some(_)) => r##"stroke="#aaa""##.into(),
            _ => format!(r#"stroke="{INK}""#),
        }
    }

    /// A line that tells its id and its value when pointed at.
    fn named_path(&self, id: &Id, path: &str) -> String {
        let mut value =
            self.shade(id).value.map_or(String::new(), |value| format!(": {}", short(value, 4)));
        if let Some(remark) = self.remark(id) {
            value += &format!(" {}", escaped(remark));
        }
        format!(
            "<path d=\"{path}\" {}><title>{}{value}</title></path>\n",
            self.style(id),
            escaped(id.as_str())
        )
    }

    fn add_lines(&mut self, lines: &str, width: f64) {
        let _ = write!(
            self.body,
            "<g fill=\"none\" stroke-width=\"{:.2}\">\n{lines}</g>\n",
            width * self.size
        );
    }

    fn add_marked(&mut self, mark: Mark, path: &str, width: f64) {
        if !path.is_empty() {
            self.add_lines(&format!("<path d=\"{path}\" {}/>\n", mark.stroke()), width);
            self.marks.insert(mark);
        }
    }

    pub(crate) fn outline(&mut self, at_rest: &Shape<'_>) {
        let curves = self.model.members.iter().filter_map(|member| at_rest.curve(member));
        let path: String = curves
            .map(|[start, .., end]| segment([start, end].map(|point| self.page.place(point))))
            .collect();
        self.add_marked(Mark::AtRest, &path, 1.5);
    }

    pub(crate) fn diagrams(&mut self, ribbons: &[Ribbon<'_>]) {
        let Some((_, scale)) = &self.colours else { return };
        let mut by_colour = BTreeMap::<_, String>::new();
        for ribbon in ribbons {
            let points = ribbon.outline.iter().map(|&point| self.page.place(point));
            let steps: Vec<_> = points.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
            *by_colour.entry(scale.colour(scale.fraction(ribbon.peak))).or_default() +=
                &format!("M{}Z", steps.join("L"));
        }
        for (colour, path) in by_colour {
            let _ = writeln!(
                self.body,
                r#"<path d="{path}" fill="{colour}" fill-opacity="0.3" stroke="{colour}" stroke-width="{:.2}"/>"#,
                self.size
            );
        }
    }

    /// Links, and the arms of offsets. A node with many followers, as in a diaphragm, only has them marked,
    /// since its lines would hide the structure.
    pub(crate) fn rigid_parts(&mut self) {
        let mut followers = BTreeMap::<_, usize>::new();
        for link in &self.model.links {
            *followers.entry(&link.follows).or_default() += 1;
        }
        let (many, few): (Vec<_>, Vec<_>) = shape::constrained_pairs(self.model)
            .partition(|[_, leader]| followers.get(leader) > Some(&MOST_FOLLOWERS));
        for at in many.into_iter().filter_map(|[node, _]| self.node(node)).collect::<Vec<_>>() {
            Mark::Linked.draw(&mut self.body, at, self.size, 0.0);
            self.marks.insert(Mark::Linked);
        }
        let constrained_pairs =
            few.into_iter().filter_map(|[a, b]| Some([self.node(a)?, self.node(b)?]));
        let offset = self.strokes.iter().filter(|stroke| !stroke.member.offsets.is_empty());
        let ends = offset.flat_map(|stroke| stroke.member.nodes.iter().zip(stroke.ends));
        let arms = ends.filter_map(|(node, end)| Some([self.node(node)?, end]));
        let path: String = constrained_pairs.chain(arms).map(segment).collect();
        self.add_marked(Mark::Rigid, &path, 2.0);
    }

    pub(crate) fn members(&mut self) {
        let mut lines = String::new();
        if self.strokes.len() <= MOST_MARKED {
            lines.extend(
                self.strokes.iter().map(|stroke| self.named_path(&stroke.member.id, &stroke.path)),
            );
        } else {
            // Members of one colour at about one depth share a path, which keeps a large file usable.
            for layer in self.strokes.chunks(self.strokes.len() / 100) {
                let mut paths = BTreeMap::<_, String>::new();
                for stroke in layer.iter() {
                    *paths.entry(self.style(&stroke.member.id)).or_default() += &stroke.path
                }
                lines.extend(
                    paths.iter().map(|(style, path)| format!("<path d=\"{path}\" {style}/>\n")),
                );
            }
        }
        let alarms: Vec<_> =
            self.strokes.iter().filter_map(|stroke| self.shade(&stroke.member.id).alarm).collect();
        self.marks.extend(alarms);
        let is_bold = self.colours.as_ref().is_some_and(|colours| !colours.0.quantity.is_diagram());
        self.add_lines(&lines, if is_bold { 4.0 } else { 2.0 });
    }

    pub(crate) fn springs(&mut self) {
        let mut lines = String::new();
        for spring in &self.model.springs {
            let mut nodes = spring.nodes.iter().filter_map(|id| self.node(id));
            let Some(start) = nodes.next() else { continue };
            lines += &self
                .named_path(&spring.id, &symbols::coil(start, nodes.next(), self.size.max(0.4)));
            self.marks.extend([Mark::Spring].into_iter().chain(self.shade(&spring.id).alarm));
        }
        if !lines.is_empty() {
            self.add_lines(&lines, 2.2);
        }
    }

    pub(crate) fn supports(&mut self) {
        for support in self.model.supports.iter().filter(|support| !support.fix.is_empty()) {
            let Some(at) = self.node(&support.node) else { continue };
            for (mark, turn) in supports::marks(support, self.model.dimension, &self.page.view) {
                mark.draw(&mut self.body, at, self.size, turn);
                self.marks.insert(mark);
            }
        }
    }

    /// One hinge on a node where every member is pinned, and otherwise one on each pinned end.
    pub(crate) fn hinges(&mut self) {
        if self.strokes.len() > MOST_MARKED {
            return;
        }
        let present = self.strokes.iter().filter(|stroke| !self.lost.contains(&stroke.member.id));
        let (hinged, rigid): (Vec<_>, Vec<_>) = present
            .flat_map(|stroke| [(stroke, 0), (stroke, 1)])
            .partition(|(stroke, end)| is_hinged(stroke.member, *end));
        let rigid: BTreeSet<_> =
            rigid.iter().map(|(stroke, end)| &stroke.member.nodes[*end]).collect();
        let mut drawn = BTreeSet::new();
        for (stroke, end) in hinged {
            let node = &stroke.member.nodes[end];
            let [here, there] = [stroke.ends[end], stroke.ends[1 - end]];
            let length = (there[0] - here[0]).hypot(there[1] - here[1]);
            let at = match rigid.contains(node) {
                true => between([here, there], (11.0 * self.size / length).min(0.3)),
                false if drawn.insert(node) || !stroke.member.offsets.is_empty() => here,
                false => continue,
            };
            Mark::Hinge.draw(&mut self.body, at, self.size, 0.0);
            self.marks.insert(Mark::Hinge);
        }
    }

    pub(crate) fn loose_nodes<'b>(&mut self, nodes: impl Iterator<Item = &'b Id>) {
        for id in nodes {
            if let Some(at) = self.node(id) {
                Mark::Loose.draw(&mut self.body, at, self.size.max(0.5), 0.0);
                self.marks.insert(Mark::Loose);
            }
        }
    }

    fn axes(&mut self) {
        let [x, y] = [self.page.size[0] - 40.0, self.page.size[1] - LEGEND_HEIGHT - 26.0];
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let right = 22.0 * self.page.view[0][axis];
            let down = -22.0 * self.page.view[1][axis];
            if right.hypot(down) > 1.0 {
                let label_x = x + 1.35 * right;
                let label_y = y + 1.35 * down + 4.0;
                let _ = writeln!(
                    self.body,
                    r#"<path d="M{x} {y}l{right:.1} {down:.1}" stroke="{INK}"/>"#
                );
                let _ = writeln!(
                    self.body,
                    r#"<text x="{label_x:.1}" y="{label_y:.1}" text-anchor="middle">{name}</text>"#
                );
            }
        }
    }

    /// Adds the title and the legend.
    pub(crate) fn finish(mut self, title: &str) -> Picture {
        if self.model.dimension == 3 {
            self.axes();
        }
        let magnified = if self.shape.is_buckled() {
            "at rest".into()
        } else {
            format!("at rest; displacements × {}", short(self.shape.magnification, 1))
        };
        let names = self
            .marks
            .iter()
            .map(|&mark| (mark, if mark == Mark::AtRest { &magnified } else { mark.name() }));
        let scale = self.colours.as_ref().map(|(shading, scale)| (&shading.label[..], *scale));
        let [width, height] = self.page.size;
        let bottom = symbols::legend(
            &mut self.body,
            [20.0, height - LEGEND_HEIGHT],
            width - 40.0,
            names,
            scale,
        );
        let width = width.max(40.0 + 8.0 * title.chars().count().min(200) as f64);
        let body = format!(
            "<text x=\"20\" y=\"26\" font-size=\"15\">{}</text>\n{}",
            escaped(title),
            self.body
        );
        Picture::new((width as u32, bottom.max(height) as u32), body)
    }
}
