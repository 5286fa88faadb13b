//! One structure, however it is written and saved.

use crate::{FRAMES, assert_refused, diagonal, model, read, sample, text};
use redundancy_io::{MatrixFormat, ReadOptions, write_compatibility, write_model, write_stiffness};
use redundancy_testkit::reference::assert_close;

#[test]
fn every_format_and_field_form_gives_one_result() {
    let expected = diagonal(read(text("frame.json")));
    assert_close(&[expected.iter().sum()], &[8.0], 1e-9);
    for name in FRAMES {
        assert_close(&diagonal(read(text(name))), &expected, 1e-9);
        let mut converted = Vec::new();
        write_model(&mut converted, &model(text(name))).unwrap();
        assert_eq!(model(converted), model(text(name)), "{name}");
    }
}

#[test]
fn files_as_people_save_them_give_the_clean_result() {
    for name in FRAMES.into_iter().chain(["A.mtx"]) {
        let clean = text(name);
        let expected = diagonal(read(text(name)));
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            (mark.to_owned() + &clean).encode_utf16().flat_map(bytes).collect()
        };
        let mut forms: Vec<Vec<u8>> = vec![
            format!("\u{feff}{clean}").into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            clean.replace('\n', "\n\n").into(),
            format!("\n\n{clean}").into(),
            clean.trim_end().into(),
            clean.to_lowercase().into(),
            clean.to_uppercase().into(),
        ];
        if name != "frame.json" {
            forms.push(clean.replace('\n', ",,,\n").into());
            forms.push(
                clean
                    .replace(" frame", " ~")
                    .bytes()
                    .map(|byte| if byte == b'~' { 0xe4 } else { byte })
                    .collect(),
            );
        }
        if matches!(name, "frame-free.bdf" | "frame.csv") {
            forms.push(clean.replace(',', ";").into());
            let quoted =
                |line: &str| format!("\"{}\"\n", line.replace('"', "").replace(',', "\",\""));
            forms.push(clean.lines().map(quoted).collect::<String>().into());
        }
        for (index, form) in forms.into_iter().enumerate() {
            let input = read(form).inspect_err(|error| panic!("{name}, form {index}: {error}"));
            assert_eq!(diagonal(input), expected, "{name}, form {index}");
        }
    }
}

#[test]
fn text_that_cannot_be_decoded_gets_a_message_where_it_matters() {
    let refusal = |bytes: Vec<u8>| read(bytes).unwrap_err().to_string();
    let unmarked = text("frame.3dd").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(refusal(unmarked).contains("byte-order mark"));
    let in_code_page =
        |text: String| text.bytes().map(|byte| if byte == b'~' { 0xe4 } else { byte }).collect();
    let named = refusal(in_code_page(text("frame.s2k").replace("Frame=1 ", "Frame=Tr~ger ")));
    assert!(named.contains("Tr\u{fffd}ger") && named.contains("save the file as UTF-8"), "{named}");
}

#[test]
fn a_stored_name_may_hold_the_replacement_character() {
    let named = model(text("frame.json"))
        .section("Tr\u{fffd}ger", redundancy_model::Section::bar(1.0, 1.0));
    let mut stored = Vec::new();
    write_model(&mut stored, &named).unwrap();
    assert_eq!(model(stored), named);
}

#[test]
fn a_title_does_not_decide_the_format() {
    for title in [
        "Grid 3 of the hall",
        "include the roof",
        "[draft] hall",
        "12 bays",
        "Hall\nchecked in May",
    ] {
        assert_eq!(
            model(text("frame.3dd").replace("A space frame of four beams", title)),
            model(text("frame.3dd"))
        );
    }
}

#[test]
fn a_column_of_zeros_is_no_structure() {
    let zeros = "0,\n".repeat(12);
    let commented = read(format!("// exported\n{{\n \"fixed\": [\n{zeros}0]}}")).unwrap_err();
    assert!(commented.message.contains("does not look like"), "{commented}");
    assert!(read(format!("title\n{zeros}")).unwrap_err().message.contains("0 nodes"));
}

#[test]
fn matrices_give_equation_26_and_survive_writing() {
    let mut options = ReadOptions::default();
    for (a, c) in [("A.mtx", "c.npy"), ("A.npy", "c.mtx")] {
        options.stiffness = Some(sample(c));
        assert_close(
            &diagonal(redundancy_io::read(sample(a), &options)),
            &[0.0, 0.586, 0.207, 0.0, 0.207],
            5e-4,
        );
    }
    let system = model(text("frame.json")).system().unwrap();
    let folder = tempfile::tempdir().unwrap();
    for format in [MatrixFormat::MatrixMarket, MatrixFormat::Npy] {
        let mut a = Vec::new();
        let c = folder.path().join("c");
        write_compatibility(&mut a, format, &system).unwrap();
        redundancy_output::write_atomically(&c, |out| write_stiffness(out, format, &system))
            .unwrap();
        options.stiffness = Some(c);
        assert_close(
            &diagonal(redundancy_io::parse("a", a, &options)),
            &diagonal(read(text("frame.json"))),
            1e-10,
        );
    }
}

#[test]
fn a_symmetric_matrix_market_file_is_mirrored() {
    let banner = "%%MatrixMarket matrix coordinate real";
    let rows = |input: String| match read(input).unwrap().content {
        redundancy_io::Content::Matrices(system) => system.iter().collect::<Vec<_>>(),
        _ => panic!("not a matrix"),
    };
    let general = rows(format!("{banner} general\n5 5 3\n1 1 2\n4 2 3\n2 4 3\n"));
    assert_eq!(rows(format!("{banner} symmetric\n5 5 2\n1 1 2\n4 2 3\n")), general);
}

#[test]
fn bad_matrices_are_refused() {
    assert_refused(
        &text("A.mtx"),
        &[
            ("5 4 7", "5 4 4000000000", "input.dat:10: the file is cut off after 7"),
            ("5 4 7", "4000000000 4 7", "A has 4000000000 rows"),
            ("5 4 7", "5 4000000000 7", "claims 4000000000 columns"),
            ("5 4 7", "5 4 6", "more entries"),
            ("1 2 1", "1 5 1", "input.dat:4: the column \"5\""),
            ("1 2 1", "1 2 nan", "not a finite number"),
            ("0.7", "0,7", "decimal comma"),
            ("real", "complex", "only real"),
        ],
    );
}

#[test]
fn bad_frame3dd_files_are_refused() {
    assert_refused(
        &text("frame.3dd"),
        &[
            ("4 # nodes", "4000000000", "input.dat:2: 4000000000 nodes are announced"),
            ("2 0 0 3 0", "1 0 0 3 0", "input.dat:4: the node number 1 is given twice"),
            ("2 0 0 3 0", "2 0 0 0 0", "input.dat:11: member \"1\" has zero length"),
            (
                "2 0 0 3 0",
                "2 0 0 3,5 0",
                "input.dat:4: a number here seems to have a decimal comma",
            ),
            ("2 0 0 3 0", "2;0;0;3,5;0", "decimal comma"),
            (" 7.8\n2", "\n2", ".frm"),
            ("0.02", "-0.02", "negative"),
            ("1 # shear", "2", "the shear switch"),
        ],
    );
    let warnings = read(text("frame.3dd").replace("2 0 0 3 0", "2 0 0 3 0.2")).unwrap().warnings;
    assert!(warnings[0].message.contains("radius"), "{warnings:?}");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept");
    std::fs::write(&path, "old").unwrap();
    let failing = |out: &mut dyn std::io::Write| {
        out.write_all(b"new").and(Err(std::io::Error::other("full")))
    };
    assert!(redundancy_output::write_atomically(&path, failing).is_err());
    assert_eq!(
        (
            std::fs::read_to_string(&path).unwrap().as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        ("old", 1)
    );
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(redundancy_io::MAX_FILE_BYTES + 1).unwrap();
    assert!(
        redundancy_io::read(file.path(), &ReadOptions::default())
            .unwrap_err()
            .message
            .contains("limit")
    );
}

#[test]
fn scipys_sparse_files_hold_the_same_matrix() {
    let expected = diagonal(read(text("A.mtx")));
    let mut options = redundancy_io::ReadOptions::default();
    options.stiffness = Some(sample("c-dia.npz"));
    for name in ["A-csr.npz", "A-csc.npz", "A-coo.npz", "A-dense.npz"] {
        assert_close(&diagonal(redundancy_io::read(sample(name), &options)), &expected, 1e-14);
    }
    let refusal = redundancy_io::read(sample("A-bsr.npz"), &options).unwrap_err();
    assert!(refusal.message.contains("tocsr"), "{refusal}");
}

#[test]
fn rows_that_are_parallel_to_float32s_precision_leave_a_mechanism() {
    let header = "{'descr': '<f4', 'fortran_order': False, 'shape': (5, 2), }\n";
    let mut file = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    for factor in [1.0, 0.7, 1.3, 2.9, 0.11] {
        file.extend(
            [0.6_f64, 0.8].into_iter().flat_map(|part| ((factor * part) as f32).to_le_bytes()),
        );
    }
    let redundancy_io::Content::Matrices(system) = read(file).unwrap().content else {
        panic!("no matrix")
    };
    let refusal =
        redundancy_core::Engine::new(system, redundancy_faer::Faer::default()).unwrap_err();
    assert!(matches!(refusal, redundancy_core::Error::Singular { mechanisms: 1, .. }), "{refusal}");
}
