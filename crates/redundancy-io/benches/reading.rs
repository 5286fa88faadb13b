//! How the time and the memory for reading a building grow with its members.

use rust_xlsxwriter::Workbook;
use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 5;
/// The columns in a row, and the storeys.
const SIDE: usize = 10;

/// Ten storeys on a grid that is ten columns wide. Each column runs through all of its nodes, and
/// each beam has a hinge and a load.
struct Building {
    nodes: Vec<[usize; 3]>,
    beams: Vec<[usize; 2]>,
    /// The node at the foot of each. Those above follow it.
    columns: Vec<usize>,
}

impl Building {
    fn new(members: usize) -> Self {
        let rows = members / (3 * SIDE * SIDE - SIDE) + 1;
        let stack = SIDE + 1;
        let place =
            |node: usize| [node / stack / SIDE * 6, node / stack % SIDE * 5, node % stack * 3];
        let nodes: Vec<_> = (0..rows * SIDE * stack).map(place).collect();
        let mut beams = Vec::new();
        for (node, &[x, y, _]) in nodes.iter().enumerate().filter(|node| node.1[2] > 0) {
            beams.extend((x > 0).then(|| [node - SIDE * stack, node]));
            beams.extend((y > 0).then(|| [node - stack, node]));
        }
        Self { columns: (0..nodes.len()).step_by(stack).collect(), nodes, beams }
    }

    fn saf(&self, path: &Path) -> Result<()> {
        let mut book = Workbook::new();
        let mut sheet = |name: &str, titles: &str, rows: Vec<String>| -> Result<()> {
            let sheet = book.add_worksheet().set_name(name)?;
            for (row, text) in
                (0..).zip([titles].into_iter().chain(rows.iter().map(String::as_str)))
            {
                for (column, cell) in (0..).zip(text.split(',')) {
                    match cell.parse::<f64>() {
                        Ok(number) => sheet.write(row, column, number)?,
                        Err(_) => sheet.write(row, column, cell)?,
                    };
                }
            }
            Ok(())
        };
        let of_beams = |row: fn(usize, &[usize; 2]) -> String| {
            (0..).zip(&self.beams).map(|(id, ends)| row(id, ends)).collect::<Vec<_>>()
        };
        sheet("StructuralMaterial", "Name,E modulus,G modulus", vec!["m,210000,81000".into()])?;
        sheet(
            "StructuralCrossSection",
            "Name,Material,Shape,Parameters",
            vec!["s,m,Pipe,200;8".into()],
        )?;
        let nodes = (0..).zip(&self.nodes).map(|(id, [x, y, z])| format!("N{id},{x},{y},{z}"));
        sheet(
            "StructuralPointConnection",
            "Name,Coordinate X [m],Coordinate Y [m],Coordinate Z [m]",
            nodes.collect(),
        )?;
        let mut members = of_beams(|id, [start, end]| {
            format!("B{id},s,N{start};N{end},Line,,Z by vector,0,0,1,0,Centre,Standard")
        });
        members.extend(self.columns.iter().map(|foot| {
            let inside: String = (1..SIDE).map(|storey| format!("N{};", foot + storey)).collect();
            format!(
                "C{foot},s,N{foot};N{},Line,{inside},Y by vector,0,1,0,0,Centre,Standard",
                foot + SIDE
            )
        }));
        let titles = "Name,Cross section,Nodes,Segments,Internal nodes,LCS,Coordinate X,Coordinate Y,Coordinate Z,LCS Rotation,System line,Behaviour in analysis";
        sheet("StructuralCurveMember", titles, members)?;
        let hinges =
            of_beams(|id, _| format!("H{id},B{id},End,Rigid,Rigid,Rigid,Rigid,Free,Rigid"));
        sheet("RelConnectsStructuralMember", "Name,Member,Position,ux,uy,uz,fix,fiy,fiz", hinges)?;
        let supports =
            self.columns.iter().map(|foot| format!("S{foot},N{foot}{}", ",Rigid".repeat(6)));
        sheet("StructuralPointSupport", "Name,Node,ux,uy,uz,fix,fiy,fiz", supports.collect())?;
        sheet("StructuralLoadCase", "Name", vec!["live".into()])?;
        let loads = of_beams(|id, _| format!("L{id},B{id},live,Z,-3"));
        sheet("StructuralCurveAction", "Name,Member,Load case,Direction,Value 1", loads)?;
        Ok(book.save(path)?)
    }

    fn sap2000(&self, path: &Path) -> Result<()> {
        let mut text = String::new();
        let mut table = |name: &str, rows: Vec<String>| {
            writeln!(text, "TABLE: \"{name}\"\n{}", rows.join("\n"))
        };
        let columns = self.columns.iter().map(|&foot| [foot, foot + SIDE]);
        let frames: Vec<_> = self.beams.iter().copied().chain(columns).collect();
        let alike =
            |count: usize, row: &str| (0..count).map(|id| format!("Frame={id} {row}")).collect();
        table(
            "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES",
            vec!["Material=m E1=2.1E8 G12=8.1E7".into()],
        )?;
        let section = "SectionName=s Material=m Area=4.8E-3 TorsConst=4.4E-5 I33=2.2E-5 I22=2.2E-5";
        table("FRAME SECTION PROPERTIES 01 - GENERAL", vec![section.into()])?;
        let joints = (0..)
            .zip(&self.nodes)
            .map(|(id, [x, y, z])| format!("Joint={id} XorR={x} Y={y} Z={z}"));
        table("JOINT COORDINATES", joints.collect())?;
        table(
            "CONNECTIVITY - FRAME",
            (0..)
                .zip(&frames)
                .map(|(id, [i, j])| format!("Frame={id} JointI={i} JointJ={j}"))
                .collect(),
        )?;
        table("FRAME SECTION ASSIGNMENTS", alike(frames.len(), "AnalSect=s MatProp=Default"))?;
        table(
            "FRAME AUTO MESH ASSIGNMENTS",
            alike(frames.len(), "AutoMesh=Yes AtJoints=Yes AtFrames=Yes"),
        )?;
        table(
            "FRAME RELEASE ASSIGNMENTS 1 - GENERAL",
            alike(self.beams.len(), "M2I=No M3I=No M2J=No M3J=Yes"),
        )?;
        let supports = self
            .columns
            .iter()
            .map(|foot| format!("Joint={foot} U1=Yes U2=Yes U3=Yes R1=Yes R2=Yes R3=Yes"));
        table("JOINT RESTRAINT ASSIGNMENTS", supports.collect())?;
        table("LOAD PATTERN DEFINITIONS", vec!["LoadPat=live".into()])?;
        table(
            "FRAME LOADS - DISTRIBUTED",
            alike(
                self.beams.len(),
                "LoadPat=live Dir=Gravity RelDistA=0 RelDistB=1 FOverLA=3 FOverLB=3",
            ),
        )?;
        Ok(std::fs::write(path, text + "END TABLE DATA\n")?)
    }
}

/// Prints the seconds that a file takes to read, and the peak of this process in MB.
fn read(path: &str) -> Result<()> {
    let start = Instant::now();
    redundancy_io::parse_checked(
        path.as_ref(),
        redundancy_io::load(path.as_ref()).unwrap(),
        &Default::default(),
        &mut Vec::new(),
    )?;
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
    });
    println!("{seconds} {}", peak.unwrap_or(f64::NAN) / 1e3);
    Ok(())
}

fn measure(path: &Path) -> Result<[f64; 2]> {
    let output = Command::new(std::env::current_exe()?).arg("--read").arg(path).output()?;
    let text = String::from_utf8(output.stdout)?;
    let (seconds, peak) = text
        .trim()
        .split_once(' ')
        .ok_or_else(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
    Ok([seconds.parse()?, peak.parse()?])
}

fn main() -> Result<()> {
    if let Some(path) = std::env::args().skip_while(|argument| argument != "--read").nth(1) {
        return read(&path);
    }
    let folder = tempfile::tempdir()?;
    let [small, large] = ["small", "large"].map(|name| folder.path().join(name));
    type Writer = fn(&Building, &Path) -> Result<()>;
    for (name, write) in [("SAF", Building::saf as Writer), ("SAP2000", Building::sap2000)] {
        write(&Building::new(10_000), &small)?;
        write(&Building::new(100_000), &large)?;
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let [few_seconds, few_peak] = measure(&small)?;
            let [seconds, peak] = measure(&large)?;
            rounds.push([seconds, seconds / few_seconds, peak, peak / few_peak]);
        }
        let [seconds, slower, peak, larger] = [0, 1, 2, 3].map(|figure| {
            rounds.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
            rounds[ROUNDS / 2][figure]
        });
        println!(
            "{name}, 100,000 members: {seconds:.2} s and {peak:.0} MB, {slower:.1} and {larger:.1} times those of 10,000"
        );
    }
    Ok(())
}
