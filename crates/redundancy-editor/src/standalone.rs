//! The page as one read-only file, with its answers inside.

use crate::assets::{PAGE, SCRIPTS, STYLE};
use crate::frame::Frame;
use crate::views::{self, View};
use base64::prelude::{BASE64_STANDARD, Engine};
use redundancy_model::{Analysis, Id, LossOptions, Losses, MemberLoss, Result, Warning};
use redundancy_plot::Quantity;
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
        let data = json!({
            "answers": self.answers(analysis)?,
            "case": self.case.as_ref().map(Id::as_str),
            "colour": self.colour(),
            "angles": self.angles,
            "lost": self.single_loss().map(|loss| loss.id.as_str()),
        });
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

    /// The one loss that was asked for, which the page then starts with.
    fn single_loss(&self) -> Option<&MemberLoss> {
        match self.losses? {
            Losses { members, not_lost: 1.., .. } if members.len() == 1 => members.first(),
            _ => None,
        }
    }

    fn colour(&self) -> &str {
        match (self.quantity.as_deref(), self.losses) {
            (Some(quantity @ "redundancy"), _) | (Some(quantity), None) => quantity,
            (Some(quantity), Some(_)) if self.single_loss().is_some() => quantity,
            (_, Some(_)) => "loss",
            (None, None) if self.case.is_some() => "utilisation",
            (None, None) => "redundancy",
        }
    }

    /// The case in which the structure without a member is shown: the one that its loss is listed with.
    fn case_without(&self, id: &Id) -> Option<&Id> {
        let Some(loss) =
            self.losses.and_then(|losses| losses.members.iter().find(|loss| loss.id == *id))
        else {
            return self.case.as_ref();
        };
        let listed = match self.quantity.as_deref().and_then(Quantity::named) {
            Some(Quantity::Stress) => loss.after.stress.as_ref(),
            Some(Quantity::Displacement) => loss.after.displacement.as_ref(),
            _ => None,
        };
        listed.map(|peak| &peak.case).or(loss.worst_case()).or(self.case.as_ref())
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
        if let Some(losses) = self.losses {
            let wanted = self.quantity.as_deref().and_then(Quantity::named);
            views::add_losses(&mut details, analysis, losses, wanted);
        } else if modes <= MOST_LOSSES {
            let losses = analysis.losses(&LossOptions::default().cases(&self.case))?;
            views::add_losses(&mut details, analysis, &losses, None);
        }
        keep("details".into(), details);

        let selectable = if modes <= MOST_COLUMNS {
            analysis.redundancies().into_iter().map(|(id, _)| id).collect()
        } else {
            Vec::from_iter(self.single_loss().map(|loss| loss.id.clone()))
        };
        let impact = self.losses.map_or(1.0, |losses| losses.impact);
        for id in &selectable {
            for mode in 0..analysis.modes_of(id)?.len() {
                let case = if mode == 0 { self.case_without(id) } else { None };
                keep(
                    format!("member {mode} {id}"),
                    views::member(analysis, id, mode, case, impact)?,
                );
            }
        }
        Ok(answers)
    }
}
