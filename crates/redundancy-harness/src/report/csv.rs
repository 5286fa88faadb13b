//! results.csv: a line for each row, with the paper's numbers beside it.

use super::paper;
use super::view::{Size, View};
use crate::results::Results;
use redundancy_worker::op::Op;
use serde_json::Value;
use std::io::{self, Write};

const COLUMNS: &str = "k elements dofs modes backend threads op samples median_s min_s max_s lower_quartile_s \
    upper_quartile_s error peak_rss_bytes rss_growth_bytes recomputed skipped failed in_blocks typical_s estimated \
    low_s high_s family model rank speedup paper_s paper_speedup run";

pub(super) fn write(runs: &[Results], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(COLUMNS.split_whitespace())?;
    for results in runs {
        for row in &results.rows {
            let view = View { results, family: row.case.family, threads: row.threads };
            let size = Size::of(row);
            let mut fields = serde_json::to_value(row)?;
            if Op::UPDATES.contains(&row.op) {
                fields["speedup"] =
                    view.over(size, &row.backend, view.recomputation(&row.backend), row.op).into();
            }
            fields["paper_s"] = paper::seconds(size.in_paper(), row.op).into();
            fields["paper_speedup"] = paper::speedup(size.in_paper(), row.op).into();
            fields["run"] = results.name().into();
            writer.write_record(COLUMNS.split_whitespace().map(|column| {
                match &fields[column] {
                    Value::Null => String::new(),
                    Value::String(text) => redundancy_output::csv_text(text).into_owned(),
                    number => number.to_string(),
                }
            }))?;
        }
    }
    writer.flush()
}
