//! What this crate adds to those below: one error type, and one table of columns.

use redundancy::columns::{self, Column, Output};
use redundancy::{
    Edit, EditFile, ErrorKind, Hint, LossOptions, Project, ReadOptions, SizeRequest, Source,
    examples,
};
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn frame() -> Project {
    Project::new(examples::with_frame_loads(examples::frame_b())).unwrap()
}

fn keys(object: &Value) -> BTreeSet<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn the_json_holds_all_that_the_model_layer_finds() {
    let results = frame().solve("both").unwrap();
    let mut expected = json!(results.report);
    let response = json!(results.response);
    for key in keys(&response) {
        if key != "members" && key != "warnings" {
            expected[key] = response[key].clone();
        }
    }
    for (index, member) in response["members"].as_array().unwrap().iter().enumerate() {
        for key in keys(member) {
            expected["members"][index][key] = member[key].clone();
        }
        let worst = results.response.as_ref().unwrap().members[index].worst_utilisation();
        expected["members"][index]["worst_utilisation"] = json!(worst);
    }
    for (key, value) in json!(results.verdict).as_object().unwrap() {
        expected[key] = value.clone();
    }
    expected["units"] = json!({"length": "m", "force": "kN"});
    assert_eq!(json!(results), expected, "a field lacks its entry in columns/table.rs");
}

#[test]
fn the_columns_of_a_loss_are_its_json() {
    let losses = frame().losses(&LossOptions::default().cases(["floors", "wind"])).unwrap();
    for loss in &losses.members {
        let entry = |column: &Column<_>| (column.name.to_owned(), json!(column.cell(loss)));
        let given = |(name, value): &(String, Value)| !value.is_null() || name == "buckling_factor";
        let from_table =
            columns::shown_in(Output::Json, &columns::LOSSES).map(entry).filter(given).collect();
        assert_eq!(Value::Object(from_table), json!(loss));
    }
    for row in &losses.envelope {
        let found = json!(row);
        for column in columns::shown_in(Output::Json, &columns::ENVELOPE) {
            assert_eq!(json!(column.cell(row)), found[column.name.as_str()]);
        }
    }
}

#[test]
fn the_manual_names_every_column() {
    let manual = include_str!("../../../docs/results.md");
    let redundancy = columns::REDUNDANCY.iter().map(|column| column.name.as_str());
    let under_load = columns::UNDER_LOAD.iter().map(|column| column.name.as_str());
    let losses =
        columns::shown_in(Output::Json, &columns::LOSSES).map(|column| column.name.as_str());
    let losses = losses.chain(columns::ENVELOPE.iter().map(|column| column.name.as_str()));
    for name in redundancy.chain(under_load).chain(losses) {
        assert!(manual.contains(&format!("`{name}`")), "docs/results.md lacks `{name}`");
    }
}

#[test]
fn an_error_has_its_kind_its_place_and_its_hint() {
    let unknown =
        Source::parse("notes.txt", "a shopping list".into(), &ReadOptions::default()).unwrap_err();
    assert_eq!((unknown.kind(), unknown.hint()), (ErrorKind::File, Some(Hint::Format)));
    assert_eq!(unknown.place().unwrap().file, "notes.txt");

    let mut truss = Project::new(examples::intro_a()).unwrap();
    assert_eq!(truss.apply(&Edit::remove(["x"])).unwrap_err().kind(), ErrorKind::Input);
    let edits =
        EditFile::parse("edits.json", "[\n{\"op\": \"remove\", \"members\": [1]}]".into()).unwrap();
    let mechanism = truss.apply_file(&edits).unwrap_err();
    assert_eq!(
        (mechanism.kind(), mechanism.hint()),
        (ErrorKind::Mechanism, Some(Hint::AllowMechanisms))
    );
    assert_eq!(mechanism.place().unwrap().line, Some(2));
    assert_eq!((mechanism.members(), mechanism.nodes()), (&[1.into()][..], &[3.into()][..]));

    let request = SizeRequest {
        target: Some(
            redundancy::files::read_target(
                "wanted.csv",
                Some("id,redundancy\n2,0.1\nx,0.1\n".into()),
            )
            .unwrap(),
        ),
        ..SizeRequest::default()
    };
    assert!(truss.design(request).unwrap_err().to_string().starts_with("wanted.csv:3: "));
}

#[test]
fn a_warning_suggests_a_tolerance_that_cures_it() {
    let mut model = examples::intro_a().node("twin", [1.0, 1.0004]);
    model.members[3].nodes[1] = "twin".into();
    let source = Source::of_model(model.clone()).unwrap();
    let hint = source.model_warnings().iter().find_map(|warning| warning.hint);
    let Some(Hint::Tolerance(tolerance @ Some(_))) = hint else { panic!("{hint:?}") };
    model.tolerance = tolerance;
    assert_eq!(Project::new(model).unwrap().engine().indeterminacy(), 1);
}

#[test]
fn a_csv_file_says_that_it_is_of_the_frame_only() {
    let mut model = examples::intro_a();
    model.frame_only = Some("1 slab".into());
    let mut csv = Vec::new();
    Project::new(model).unwrap().results().unwrap().write_csv(&mut csv).unwrap();
    assert!(String::from_utf8(csv).unwrap().contains(",rz,frame_only,whole_critical\n1,"));
}
