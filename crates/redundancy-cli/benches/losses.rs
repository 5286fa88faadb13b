//! Every loss in one pass, against one analysis and against a sparse factorisation for each member.
//! It runs on the k = 14 cube, and on any model files that are named.

mod timing;

use redundancy_io::{Content, ReadOptions};
use redundancy_model::{Analysis, Id, Load, LoadCase, LossOptions, Model, examples};
use redundancy_sparse::Sparse;
use std::error::Error;
use std::io;
use std::path::Path;
use timing::{ROUNDS, print, save, timed};

/// The members that are taken out and solved afresh in each round.
const SAMPLES: usize = 4;

/// With a load on every node, and with self-weight, which gives each member a load of its own.
fn loaded(mut model: Model) -> Model {
    for (name, section) in model.sections.clone().iter() {
        model
            .sections
            .insert(name, section.with_density(1.0).with_moduli(1.0, 1.0).with_strength(1e3));
    }
    let down = &[0.3, 0.2, -1.0][3 - usize::from(model.dimension)..];
    let loads: Vec<_> =
        model.nodes.iter().map(|node| Load::on_node(&node.id).force(down)).collect();
    model
        .load_case("nodes", LoadCase::new(loads))
        .load_case("weight", LoadCase::default().with_gravity(down))
}

/// The seconds of the numeric factorisation alone, and of the whole analysis with one solve.
fn afresh(model: &Model, lost: &Id) -> Result<[f64; 2], Box<dyn Error>> {
    use std::sync::{Arc, OnceLock};
    let mut model = model.clone();
    model.members.retain(|member| member.id != *lost);
    let marks = Arc::new([OnceLock::new(), OnceLock::new()]);
    let start = std::time::Instant::now();
    let seen = marks.clone();
    let options = redundancy_model::Options::default().progress(move |phase, _| {
        if let Some(at) =
            [Sparse::FACTORISING, Sparse::INVERTING].iter().position(|&name| name == phase)
        {
            seen[at].get_or_init(|| start.elapsed().as_secs_f64());
        }
    });
    Analysis::with_options(model, Sparse::default(), options)?.solve("weight")?;
    let [begun, done] = [0, 1].map(|at| marks[at].get().copied().unwrap_or_default());
    Ok([done - begun, start.elapsed().as_secs_f64()])
}

fn measure(folder: &Path, name: &str, model: Model) -> Result<(), Box<dyn Error>> {
    let model = loaded(model);
    save(&folder.join("model.json"), &model)?;
    let analysis = Analysis::new(model.clone(), Sparse::default())?;
    let report = analysis.report()?;
    let spare: Vec<_> = report.members.iter().filter(|member| !member.critical).collect();
    let mut rounds = Vec::new();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..ROUNDS {
        let [nodes, weight] = ["nodes", "weight"].map(|case| {
            let arguments = format!("model.json --load {case}");
            let analyze = timing::analyze(folder, &arguments, 0)?;
            timing::run(folder, &format!("loss {arguments}"), 0).map(|loss| [loss, loss / analyze])
        });
        let options = LossOptions::default().cases(["weight"]);
        let pass = timed(|| analysis.losses(&options).map(drop).map_err(io::Error::other))?;
        let mut each = [0.0; 2];
        for member in rng.choose_multiple(&spare, SAMPLES) {
            let seconds = afresh(&model, &member.id)?;
            for at in 0..2 {
                each[at] += seconds[at] * spare.len() as f64 / SAMPLES as f64;
            }
        }
        let (nodes, weight) = (nodes?, weight?);
        rounds.push([nodes[0], nodes[1], weight[0], weight[1], each[0] / pass, each[1] / pass]);
    }
    println!("{name}, {} members", model.members.len());
    let names = [
        "  loss, loads on the nodes, seconds",
        "  that / analyze --load",
        "  loss, self-weight, seconds",
        "  that / analyze --load",
        "  a numeric factorisation for each member / the pass",
        "  an analysis and a solve for each member / the pass",
    ];
    print(names, &rounds);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    measure(folder.path(), "the k = 14 cube", examples::cube(14))?;
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let Content::Model(model) = redundancy_io::read(&path, &ReadOptions::default())?.content
        else {
            return Err(format!("{path} is no model").into());
        };
        measure(folder.path(), &path, model)?;
    }
    Ok(())
}
