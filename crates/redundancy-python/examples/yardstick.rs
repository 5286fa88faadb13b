//! Rust's side of `benches/overhead.py`. For each mode's number on standard input, it removes that
//! mode, and prints the seconds for adding it again and reading the diagonal.

use redundancy::ReadOptions;
use redundancy::engine::Engine;
use redundancy::{Backend, Choice};
use std::hint::black_box;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut paths = std::env::args().skip(1);
    let mut options = ReadOptions::default();
    let path = paths.next().ok_or("name the files of A and C")?;
    options.stiffness = paths.next().map(Into::into);
    let system = redundancy::Source::read(path, &options)?.system()?;
    let mut choice = Choice::default();
    choice.backend = Backend::Faer;
    let solver = choice.solver(&system)?;
    let mut engine = Engine::new(system, solver)?;
    for line in std::io::stdin().lines() {
        let mut seconds = Vec::new();
        for word in line?.split(' ') {
            let index = word.parse()?;
            let mode = [engine.mode(index)?];
            engine.remove(&[index])?;
            let start = Instant::now();
            engine.add(&mode)?;
            black_box(engine.diagonal());
            seconds.push(start.elapsed().as_secs_f64());
        }
        println!("{seconds:?}");
    }
    Ok(())
}
