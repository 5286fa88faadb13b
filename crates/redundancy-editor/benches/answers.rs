//! The server's answer to an edit of the k = 20 cube, over HTTP, in turns with the library's own update.

#[path = "../tests/client/mod.rs"]
#[expect(dead_code, reason = "the tests look at more of an answer")]
mod client;

use redundancy::{Edit, Member, Settings, Source, examples};
use serde_json::json;
use std::time::Instant;

const ROUNDS: usize = 31;

fn timed<T>(times: &mut Vec<f64>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = work();
    times.push(start.elapsed().as_secs_f64() * 1e3);
    outcome
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = examples::cube(20);
    let served = client::Served::new(model.clone());
    let mut settings = Settings::default();
    settings.choice.edits = 200;
    let mut project = Source::of_model(model.clone())?.analyse(&settings)?;

    let mut random = fastrand::Rng::with_seed(1);
    let mut revision = 1;
    let mut bytes = 0;
    let mut times: [[Vec<f64>; 2]; 3] = Default::default();
    for round in 0..ROUNDS {
        let id = format!("new {round}");
        let twin = &model.members[random.usize(..model.members.len())];
        let bar = Member::bar(&*id, &twin.nodes[0], &twin.nodes[1], twin.section.clone());
        let edits = [Edit::add([bar]), Edit::scale([&*id], 2.0), Edit::remove([&*id])];
        for (edit, [server, library]) in edits.iter().zip(&mut times) {
            for turn in [round % 2, 1 - round % 2] {
                if turn == 0 {
                    timed(library, || project.apply(edit))?;
                    continue;
                }
                let request =
                    json!({"do": "change", "revision": revision, "change": {"edits": [edit]}});
                let answer = timed(server, || served.ask(request));
                revision += 1;
                assert_eq!(answer.header()["revision"], revision);
                bytes = answer.body.len();
            }
        }
    }
    println!("| edit | server | library | ratio |\n| --- | --: | --: | --: |");
    for (name, [server, library]) in ["add", "scale", "remove"].iter().zip(times) {
        let ratio =
            median(server.iter().zip(&library).map(|(server, library)| server / library).collect());
        println!("| {name} | {:.1} ms | {:.1} ms | {ratio:.2} |", median(server), median(library));
    }
    println!(
        "An answer has {bytes} bytes, and the model {}.",
        served.ask(json!({"do": "state"})).body.len()
    );
    Ok(())
}
