//! The page as one read-only file, with its answers inside.

use crate::assets::{PAGE, SCRIPTS, STYLE};
use crate::reply::Reply;
use crate::reply::Status;
use crate::views::Lost;
use crate::views::{self, Damage, FIGURES};
use base64::prelude::{BASE64_STANDARD, Engine};
use redundancy::MemberLoss;
use redundancy::{
    Error, Id, LossOptions, Losses, Project, Quantity, Result, Results, Scene, Style,
};
use serde_json::{Map, Value, json};

/// Up to this many modes the file holds every column of R, and the structure without each member.
const MOST_COLUMNS: usize = 400;
/// Up to this many it holds every loss and every diagram, also where those were not asked for.
const MOST_LOSSES: usize = 5000;
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/// The editor's page as one read-only HTML file. The scene is one of results or of losses.
pub fn standalone_page(project: &Project, scene: Scene<'_>, style: &Style) -> Result<String> {
    if style.quantity.is_some() {
        // The page refuses the quantities that a picture would.
        project.draw(scene, style)?;
    }
    let (results, losses) = match scene {
        Scene::Results(results) => (results, None),
        Scene::Losses(losses) => {
            (&project.results_under(losses.options.cases.first())?, Some(losses))
        }
        Scene::After { losses, .. } => {
            (&project.results_under(losses.options.cases.first())?, Some(losses))
        }
        _ => return Err(Error::input("a page shows results or losses")),
    };
    let single_loss = match scene {
        Scene::After { loss, .. } => Some(loss),
        _ => losses.and_then(Losses::single),
    };
    // The page starts by selecting a member of the loss.
    let single_loss = single_loss.filter(|loss| !loss.lost_members().is_empty());
    Page { project, results, losses, single_loss, style }.html()
}

struct Page<'a> {
    project: &'a Project,
    results: &'a Results,
    /// The losses, if they are what was asked for.
    losses: Option<&'a Losses>,
    /// The one loss that was asked for, which the page then starts with.
    single_loss: Option<&'a MemberLoss>,
    style: &'a Style,
}

/// JSON that cannot end its script element.
fn script(attributes: &str, json: &Value) -> String {
    format!("<script {attributes}>{}</script>\n", json.to_string().replace('<', "\\u003c"))
}

impl Page<'_> {
    fn html(&self) -> Result<String> {
        let data = json!({
            "answers": self.answers()?,
            "case": self.case().map(Id::as_str),
            "colour": self.colour(),
            "angles": self.style.view.angles(),
            "lost": self.single_loss.map(|loss| loss.lost_members()[0].as_str()),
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

    fn case(&self) -> Option<&Id> {
        self.results.response.as_ref().map(|response| &response.case)
    }

    /// The colouring that the page starts with.
    fn colour(&self) -> &'static str {
        let shows_all_losses = self.losses.is_some() && self.single_loss.is_none();
        match self.style.quantity {
            Some(quantity)
                if matches!(quantity, Quantity::Redundancy | Quantity::Envelope)
                    || !shows_all_losses =>
            {
                quantity.name()
            }
            _ if self.losses.is_some() => "loss",
            _ if self.case().is_some() => "worst_utilisation",
            _ => "redundancy",
        }
    }

    /// The loss that selecting a member shows, if it is among those that were asked for.
    fn loss_of(&self, id: &Id) -> Option<(&Losses, &MemberLoss)> {
        let losses = self.losses?;
        let own = self.single_loss.filter(|loss| loss.lost_members().contains(id));
        let listed = || losses.by_member().find(|entry| entry.0 == id).map(|entry| entry.1);
        Some((losses, own.or_else(listed)?))
    }

    /// The structure without a member, and the figure that was asked for, by their keys.
    fn answers_without(&self, id: &Id, first_case: &Id) -> Result<Vec<(String, Reply)>> {
        let analysis = self.project.analysis()?;
        let damage;
        let (losses, loss) = match self.loss_of(id) {
            Some(listed) => listed,
            None => {
                let cases = LossOptions::default().cases([first_case]);
                let options = self.losses.map_or(cases, |losses| losses.options.clone());
                let lost = Lost { members: vec![id.clone()], scenario: None };
                damage = Damage::of(analysis, &lost, options)?;
                (&damage.losses, damage.loss())
            }
        };
        let listed = self.style.quantity.and_then(|quantity| quantity.peak(&loss.after));
        let case = listed.map(|peak| &peak.case).or(loss.worst_case()).unwrap_or(first_case);
        let mut reply = Reply::default();
        views::add_after(&mut reply, analysis, losses, loss, loss.worst_case().and(Some(case)))?;
        let mut answers = vec![(format!("without {}", id.as_str()), reply)];
        if let Some(quantity) = self.style.quantity.filter(|one| FIGURES.contains(one)) {
            let figure = views::figure(analysis, quantity, case, Some((losses, loss)))?;
            answers.push((format!("figure {} {}", quantity.name(), id.as_str()), figure));
        }
        Ok(answers)
    }

    /// Replies by the keys that the page's `api.js` forms.
    fn answers(&self) -> Result<Map<String, Value>> {
        let analysis = self.project.analysis()?;
        let mut answers = Map::new();
        let mut keep = |key: String, mut reply: Reply| {
            reply.revision = Some(0);
            answers.insert(key, BASE64_STANDARD.encode(reply.into_bytes()).into());
        };
        let name = self.project.name().unwrap_or_default();
        let mut state = Reply {
            status: Some(Some(Status { name: name.clone(), ..Status::default() })),
            ..Reply::default()
        };
        views::add_model(&mut state, analysis);
        keep("state".into(), state);
        let own = (self.losses.is_none() && self.results.report.modes <= MOST_LOSSES)
            .then(|| self.project.losses(&LossOptions::default().cases(self.case())))
            .transpose()?;
        let losses = self.losses.or(own.as_ref());
        let mut details = Reply::default();
        views::add_results(
            &mut details,
            analysis,
            self.results,
            losses,
            self.losses.and(self.style.quantity),
        );
        keep("details".into(), details);
        if let Some(losses) = losses.filter(|_| self.results.report.modes <= MOST_COLUMNS) {
            for loss in losses.wholes().filter(|loss| views::is_scenario(loss)) {
                let mut reply = Reply::default();
                views::add_after(&mut reply, analysis, losses, loss, loss.worst_case())?;
                keep(format!("scenario {}", loss.id.as_str()), reply);
            }
        }

        if self.results.report.modes <= MOST_COLUMNS {
            for pair in self.project.pairs(&LossOptions::default())?.members {
                for id in pair.lost_members() {
                    keep(format!("backup {}", id.as_str()), views::backup(analysis, pair.clone()));
                }
            }
        }
        for id in self.selectable() {
            for mode in 0..analysis.modes_of(id)?.len() {
                keep(
                    format!("member {mode} {}", id.as_str()),
                    views::column_of(analysis, id, mode)?,
                );
            }
        }
        if let Some(case) = self.case() {
            for id in self.selectable() {
                self.answers_without(id, case)?
                    .into_iter()
                    .for_each(|(key, reply)| keep(key, reply));
            }
            for quantity in FIGURES {
                if self.results.report.modes <= MOST_LOSSES || self.style.quantity == Some(quantity)
                {
                    keep(
                        format!("figure {} ", quantity.name()),
                        views::figure(analysis, quantity, case, None)?,
                    );
                }
            }
        }
        Ok(answers)
    }

    /// The members whose own results the file holds.
    fn selectable(&self) -> Vec<&Id> {
        if self.results.report.modes <= MOST_COLUMNS {
            self.results.report.members.iter().map(|member| &member.id).collect()
        } else {
            self.single_loss.iter().flat_map(|loss| loss.lost_members()).collect()
        }
    }
}
