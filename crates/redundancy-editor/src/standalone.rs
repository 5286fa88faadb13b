//! The page as one read-only file, with its answers inside.

use crate::assets::{PAGE, SCRIPTS, STYLE};
use crate::frame::Frame;
use crate::views::{self, View};
use base64::prelude::{BASE64_STANDARD, Engine};
use redundancy_model::{Analysis, Id, LossOptions, Losses, Result, Warning};
use serde_json::{Map, Value, json};

/// Up to this many modes the file holds every column of R, and the structure without each member.
const MOST_COLUMNS: usize = 400;
/// Up to this many it holds every loss, also where that was not asked for.
const MOST_LOSSES: usize = 5000;
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/// What a read-only page shows first.
#[derive(Debug)]
pub struct Standalone<'a> {
    /// Its title.
    pub name: String,
    /// The load case.
    pub case: Option<Id>,
    /// The losses, if they are at hand.
    pub losses: Option<&'a Losses>,
    /// Those beyond the report's own.
    pub warnings: &'a [Warning],
    /// What the colours show.
    pub quantity: Option<String>,
    /// The azimuth and the elevation.
    pub angles: Option<[f64; 2]>,
}

pub(crate) fn add_model(frame: &mut Frame, analysis: &Analysis) {
    frame.set("dimension", analysis.dimension());
    frame.set("equated", analysis.equated());
    frame.set("deltas", [analysis.whole()]);
    views::add_numbers(frame, analysis);
}

/// JSON that cannot end its script element.
fn script(attributes: &str, json: &Value) -> String {
    format!("<script {attributes}>{}</script>\n", json.to_string().replace('<', "\\u003c"))
}

impl Standalone<'_> {
    /// The whole file.
    pub fn html(&self, analysis: &Analysis) -> Result<String> {
        let colour = self.quantity.as_deref().filter(|_| self.losses.is_none());
        let colour = colour.unwrap_or(if self.losses.is_some() {
            "loss"
        } else if self.case.is_some() {
            "utilisation"
        } else {
            "redundancy"
        });
        let data = json!({"answers": self.answers(analysis)?, "case": self.case.as_ref().map(Id::as_str), "colour": colour, "angles": self.angles});
        // A module that is a data URL has no folder, so the map names them all bare.
        let module = |(name, source): &(&str, &str)| {
            let source = BASE64_STANDARD.encode(source.replace("from \"./", "from \""));
            ((*name).to_owned(), format!("data:text/javascript;base64,{source}").into())
        };
        let imports: Map<_, _> = SCRIPTS.iter().map(module).collect();
        let scripts = script(r#"type="importmap""#, &json!({"imports": imports}))
            + &script(r#"type="application/json" id="answers""#, &data)
            + r#"<script type="module">import "main.js";</script>"#;
        let head = format!(
            "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<style>{STYLE}</style>"
        );
        Ok(PAGE.replacen(r#"<link rel="stylesheet" href="style.css">"#, &head, 1).replacen(
            r#"<script type="module" src="main.js"></script>"#,
            &scripts,
            1,
        ))
    }

    /// Frames by the keys that the page's `api.js` forms.
    fn answers(&self, analysis: &Analysis) -> Result<Map<String, Value>> {
        let (mut answers, modes) = (Map::new(), analysis.engine().modes());
        let mut keep = |key: String, mut frame: Frame| {
            frame.set("revision", 0);
            answers.insert(key, BASE64_STANDARD.encode(frame.into_bytes()).into());
        };
        let mut state = Frame::with("status", json!({"name": self.name, "openedAt": 0}));
        add_model(&mut state, analysis);
        keep("state".into(), state);

        let mut details = Frame::default();
        views::add_details(
            &mut details,
            analysis,
            &View { case: self.case.clone(), losses: false },
            self.warnings,
        )?;
        match self.losses.filter(|losses| {
            losses.not_lost == 0
                && losses
                    .members
                    .iter()
                    .map(|loss| &loss.id)
                    .eq(analysis.redundancies().iter().map(|member| &member.0))
        }) {
            Some(losses) => views::add_losses(&mut details, losses),
            None if modes <= MOST_LOSSES => views::add_losses(
                &mut details,
                &analysis.losses(&LossOptions::default().cases(&self.case))?,
            ),
            None => {}
        }
        keep("details".into(), details);

        for (id, _) in analysis.redundancies().iter().filter(|_| modes <= MOST_COLUMNS) {
            for mode in 0..analysis.modes_of(id)?.len() {
                keep(
                    format!("member {mode} {id}"),
                    views::member(analysis, id, mode, self.case.as_ref().filter(|_| mode == 0))?,
                );
            }
        }
        Ok(answers)
    }
}
