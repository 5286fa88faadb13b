//! Members that are drawn in dozens of pieces.

use crate::afresh::compare;
use crate::maker::maker;
use crate::{analyse, slow, solvers};
use redundancy_assess::{Assess, Consequence, LossKind, LossOptions};
use redundancy_model::Direction::Rx;
use redundancy_model::math::padded;
use redundancy_model::{Analysis, Edit, Id, Kind, Node, examples};

/// Returns the last piece, or nothing for a beam whose new nodes would be loose.
fn mesh(analysis: &mut Analysis, id: &Id, pieces: u32) -> Option<Id> {
    let model = analysis.model();
    let beam = model.members.iter().find(|member| member.id == *id).unwrap();
    let spins = beam.releases.start.contains(&Rx) || beam.releases.end.contains(&Rx);
    if beam.kind != Kind::Beam || !beam.offsets.is_empty() || spins {
        return None;
    }
    let at = |end: usize| {
        padded(&model.nodes.iter().find(|node| node.id == beam.nodes[end]).unwrap().at)
    };
    let mut last = id.clone();
    for piece in 1..pieces {
        let share = f64::from(piece) / f64::from(pieces);
        let point = [0, 1, 2].map(|axis| at(0)[axis] + share * (at(1)[axis] - at(0)[axis]));
        let node = Node::new(format!("{id} at {piece}"), &point[..usize::from(model.dimension)]);
        analysis.apply(&Edit::add([]).with_nodes([node.clone()])).unwrap();
        analysis.apply(&Edit::split(&last, &node.id)).ok()?;
        let mut members = analysis.model().members.into_iter();
        last = members.find(|member| member.nodes[0] == node.id).unwrap().id;
    }
    Some(last)
}

/// These options, for the runs of more than 30 pieces alone.
fn of_long_runs(analysis: &Analysis, options: LossOptions) -> LossOptions {
    let runs = analysis.losses(&slow()).unwrap().scenarios.into_iter();
    options.members(
        runs.filter(|run| run.kind == LossKind::Run && run.members.len() > 30).map(|run| run.id),
    )
}

#[test]
fn the_loss_of_a_long_run_equals_an_analysis_without_it() {
    let (mut standing, mut runs) = (0, 0);
    for seed in 0..40 {
        let model = maker(seed).loaded_model();
        let Ok(mut analysis) =
            Analysis::new(model.clone(), solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        if ["a", "b"].iter().any(|case| analysis.solve(*case).is_err()) {
            continue;
        }
        let mut beams =
            model.members.iter().filter_map(|member| mesh(&mut analysis, &member.id, 40));
        runs += beams.by_ref().take(2).count();
        let options = of_long_runs(&analysis, slow().cases(["a", "b"]));
        standing += compare(&analysis, &options, &format!("seed {seed}")).standing;
    }
    assert!(runs > 10 && standing > 5, "{runs} runs, of which {standing} stand");
}

#[test]
fn long_runs_that_share_a_batch_have_the_results_of_undivided_beams() {
    let model = examples::with_frame_loads(examples::frame_b());
    let mut analysis = analyse(model.clone());
    let options = LossOptions::default().cases(["floors"]);
    let undivided = analysis.losses(&options).unwrap();
    let beams = model.members.iter().filter_map(|member| mesh(&mut analysis, &member.id, 34));
    assert_eq!(beams.take(9).count(), 9);
    let losses = analysis.losses(&options).unwrap();
    assert_eq!(losses.scenarios.len(), 9);
    for run in &losses.scenarios {
        let whole = run.members.iter().find_map(|id| undivided.get(id)).unwrap();
        let sags = [run, whole].map(|loss| loss.after.deflection.as_ref().unwrap().value);
        assert!((sags[0] / sags[1] - 1.0).abs() < 1e-5, "{}: {sags:?}", whole.id);
        assert!((run.reserve - whole.reserve).abs() < 1e-7, "{}", whole.id);
        assert_eq!(run.consequence, whole.consequence, "{}", whole.id);
    }
}

#[test]
fn single_pieces_of_a_mesh_get_no_loads_unless_they_are_named() {
    let mut analysis = analyse(examples::with_frame_loads(examples::frame_b()));
    let whole = analysis.losses(&slow().cases(["floors"])).unwrap();
    let last = mesh(&mut analysis, &"beam-BC2".into(), 20).unwrap();
    let losses = analysis.losses(&slow().cases(["floors"])).unwrap();
    let piece = losses.get(&last).unwrap();
    assert_eq!((piece.consequence, &piece.after.stress), (Consequence::Unverified, &None));
    let run = losses.get(piece.piece_of.as_ref().unwrap()).unwrap();
    let sag = |loss: &redundancy_assess::MemberLoss| loss.after.deflection.as_ref().unwrap().value;
    assert!((sag(run) / sag(whole.get("beam-BC2").unwrap()) - 1.0).abs() < 1e-6);
    assert!(losses.verdict_on(run).len() < 300, "{}", losses.verdict_on(run));

    let named = analysis.losses(&slow().cases(["floors"]).members([&last])).unwrap();
    let all = analysis.losses(&slow().cases(["floors"]).most_pieces(20)).unwrap();
    assert!((sag(named.get(&last).unwrap()) / sag(all.get(&last).unwrap()) - 1.0).abs() < 1e-6);
}
