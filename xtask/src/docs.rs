//! The parts of the docs that are made from data or from the code.

use crate::setup::backend_features;
use crate::shell::{cargo, output, root, run, target_dir};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The stored runs, each with the prefix of its tables' names and the pictures that the docs show.
const RUNS: [(&str, &str, &[&str]); 6] = [
    ("table1", "", &["scaling.svg", "figure-7.svg"]),
    ("vendors", "vendors: ", &["ratios.svg", "rates.svg"]),
    ("families", "families: ", &[]),
    ("engine", "engine: ", &["groups.svg", "drift.svg"]),
    ("numpy", "numpy: ", &[]),
    ("peers", "peers: ", &[]),
];
const PAGES: [&str; 7] = [
    "README.md",
    "docs/benchmarks.md",
    "docs/backends.md",
    "docs/results/table1.md",
    "docs/results/engine.md",
    "docs/results/peers.md",
    "docs/results/vendors.md",
];
const BEGIN: &str = "<!-- generated: ";
const END: &str = "<!-- end -->";

/// Builds as `cargo xtask test` does, so that neither compiles anything again.
fn program(name: &str) -> Result<PathBuf> {
    run(cargo(["build", "--workspace", "--exclude", "xtask", "--bins", "--examples"])
        .args(backend_features(false)?))?;
    Ok(target_dir()?.join("debug").join(name).with_extension(std::env::consts::EXE_EXTENSION))
}

pub(crate) fn figures() -> Result<()> {
    let draw = |name| run(Command::new(program(name)?).arg(root().join("docs/figures")));
    ["examples/figures", "examples/design_figures"].into_iter().try_for_each(draw)
}

pub(crate) fn regenerate(check: bool) -> Result<()> {
    let redundancy = program("redundancy")?;
    let folder = target_dir()?.join("docs-report");
    let mut tables = String::new();
    let mut wanted = Vec::new();
    for (name, prefix, pictures) in RUNS {
        let results = root().join(format!("docs/results/{name}.json"));
        let out = folder.join(name);
        let mut report = Command::new(&redundancy);
        report.args(["bench", "--report"]).arg(results).arg("--out").arg(&out);
        run(report.stdout(Stdio::null()))?;
        tables +=
            &fs::read_to_string(out.join("tables.md"))?.replace(BEGIN, &[BEGIN, prefix].concat());
        for picture in pictures {
            wanted
                .push((format!("docs/figures/{picture}"), fs::read_to_string(out.join(picture))?));
        }
    }
    for name in ["model", "edits"] {
        let schema = output(Command::new(&redundancy).args(["schema", name]))
            .context("`redundancy schema` failed")?;
        wanted.push((format!("docs/schema/{name}.schema.json"), schema));
    }
    for page in PAGES {
        wanted.push((
            page.to_owned(),
            splice(&fs::read_to_string(root().join(page))?, &tables).context(page)?,
        ));
    }

    wanted.retain(|(name, content)| {
        fs::read_to_string(root().join(name)).ok().as_ref() != Some(content)
    });
    let stale: Vec<_> = wanted.iter().map(|(name, _)| name.as_str()).collect();
    ensure!(
        !check || stale.is_empty(),
        "out of date: {}. Run `cargo xtask docs`",
        stale.join(", ")
    );
    for (name, content) in &wanted {
        fs::write(root().join(name), content)?;
        eprintln!("wrote {name}");
    }
    Ok(())
}

/// Replaces each marked block of `page` by the block of that name in `tables`.
fn splice(page: &str, tables: &str) -> Result<String> {
    let mut parts = page.split(BEGIN);
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, _) = part.split_once('\n').unwrap_or((part, ""));
        let (_, after) =
            part.split_once(END).with_context(|| format!("`{BEGIN}{name}` has no `{END}`"))?;
        let table = tables
            .split(BEGIN)
            .find(|table| table.starts_with(name))
            .and_then(|table| table.split_once(END));
        result += &[
            BEGIN,
            table.with_context(|| format!("there is no table for `{BEGIN}{name}`"))?.0,
            END,
            after,
        ]
        .concat();
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::splice;

    #[test]
    fn only_marked_blocks_change() {
        let block = |name, text| format!("<!-- generated: {name} -->\n{text}\n<!-- end -->\n");
        let tables = block("ab", "other") + &block("a", "new");
        assert_eq!(
            splice(&format!("x\n{}y", block("a", "old")), &tables).unwrap(),
            format!("x\n{}y", block("a", "new"))
        );
        assert!(splice(&block("unknown", "old"), &tables).is_err());
    }
}
