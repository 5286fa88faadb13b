//! The files to hand out: an archive of the command for each platform, a wheel and the source distribution.

use crate::platforms::{self, Platform, cargo_for, cargo_setting};
use crate::python;
use crate::setup::{create_environment, python_in};
use crate::shell::{cargo, command, copy_folder, empty_folder, output, root, run, target_dir};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LINUX: &str = "x86_64-unknown-linux-gnu";
/// The C library of manylinux2014. Zig links against it, whichever this system has.
const OLDEST_GLIBC: &str = "2.17";
/// maturin adapts Rust's arguments to Zig's linker, so the two are pinned together.
const TOOLS: [&str; 2] = ["maturin==1.16.0", "ziglang==0.15.2"];
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "redundancy.bash"),
    ("zsh", "_redundancy"),
    ("fish", "redundancy.fish"),
    ("powershell", "redundancy.ps1"),
];
const THIRD_PARTY: &str = "LICENSE-THIRD-PARTY";

struct Dist {
    /// What is handed out.
    files: PathBuf,
    scratch: PathBuf,
    /// The Python environment with the tools.
    environment: PathBuf,
    may_install: bool,
}

pub(crate) fn make(may_install: bool) -> Result<()> {
    ensure!(
        (env::consts::OS, env::consts::ARCH) == ("linux", "x86_64"),
        "the downloads are made on Linux x86-64"
    );
    let dist = Dist {
        files: empty_folder(target_dir()?.join("dist"))?,
        scratch: empty_folder(target_dir()?.join("dist-scratch"))?,
        environment: environment(may_install)?,
        may_install,
    };
    let program = dist.build_for_linux()?;
    dist.write_completions(&program)?;
    let archive = dist.pack(LINUX, &program)?;
    run(platforms::try_out().arg(dist.unpack(&archive)?.join("redundancy")))?;

    dist.make_python_packages()?;
    python::test_wheel_in(&dist.environment, &dist.files)?;
    run(platforms::try_out().arg(dist.environment.join("bin/redundancy")))?;

    for platform in Platform::ALL {
        let emulation = platform.prepare(may_install)?;
        let archive = dist.pack(platform.target(), &dist.build_for(platform)?)?;
        let program = dist.unpack(&archive)?.join(platform.program());
        run(platforms::try_out().arg(platform.emulator()).arg(program).envs(emulation))?;
    }
    dist.write_checksums()
}

fn environment(may_install: bool) -> Result<PathBuf> {
    let folder = target_dir()?.join("dist-python");
    if may_install {
        create_environment(&folder, true)?;
        python::install_tools(&folder, &TOOLS)?;
    }
    let has_zig = output(&mut python::module(&folder, &["ziglang", "version"])).is_some();
    ensure!(has_zig, "this needs {}, which --install-deps installs", TOOLS.join(" and "));
    Ok(folder)
}

impl Dist {
    /// Lets a build of cargo's link against the old C library.
    fn link_with_zig(&self, build: &mut Command, target: &str) -> Result<()> {
        let linker = platforms::folder()?.join(format!("zig-{target}"));
        let (tools, zig_target) = (self.environment.join("bin"), target.replace("-unknown", ""));
        let script = format!(
            "#!/bin/sh\nexec '{}/maturin' zig cc -- -target {zig_target}.{OLDEST_GLIBC} \"$@\"\n",
            tools.display()
        );
        fs::create_dir_all(platforms::folder()?)?;
        fs::write(&linker, script)?;
        run(command(["chmod", "+x"]).arg(&linker))?;
        build.env(cargo_setting(target, "LINKER"), linker);
        build.env("CARGO_ZIGBUILD_PYTHON_PATH", python_in(&self.environment));
        Ok(())
    }

    fn build_for_linux(&self) -> Result<PathBuf> {
        let mut build = cargo(["build", "--locked", "--target", LINUX]);
        self.link_with_zig(&mut build, LINUX)?;
        run(for_release(&mut build)?.args(["--package", "redundancy-cli"]))?;
        Ok(platforms::folder()?.join(LINUX).join("release/redundancy"))
    }

    fn build_for(&self, platform: Platform) -> Result<PathBuf> {
        let mut build = cargo_for(&[platform], "build", self.may_install)?;
        if platform == Platform::Arm {
            self.link_with_zig(&mut build, platform.target())?;
        }
        run(for_release(&mut build)?.args(["--package", "redundancy-cli"]))?;
        Ok(platforms::folder()?.join(platform.target()).join("release").join(platform.program()))
    }

    fn write_completions(&self, program: &Path) -> Result<()> {
        let folder = empty_folder(self.scratch.join("completions"))?;
        for (shell, name) in COMPLETIONS {
            let script = output(Command::new(program).args(["completions", shell]));
            fs::write(folder.join(name), script.context("`redundancy completions` failed")?)?;
        }
        Ok(())
    }

    fn write_licences(&self, package: &str, target: &str, folder: &Path) -> Result<()> {
        let mut script = Command::new(python_in(&self.environment));
        script.arg(root().join("xtask/scripts/licences.py"));
        run(script.args([package, target]).arg(folder.join(THIRD_PARTY)))
    }

    /// Python's own module for this kind of archive, so that neither `zip` nor `tar` has to be installed.
    fn archiver(&self, archive: &Path) -> Command {
        let is_zip = archive.extension().is_some_and(|ending| ending == "zip");
        python::module(&self.environment, &[if is_zip { "zipfile" } else { "tarfile" }])
    }

    fn pack(&self, target: &str, program: &Path) -> Result<PathBuf> {
        let name = format!("redundancy-{}-{target}", env!("CARGO_PKG_VERSION"));
        let contents = empty_folder(self.scratch.join(&name))?;
        fs::copy(program, contents.join(program.file_name().unwrap_or_default()))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            fs::copy(root().join(file), contents.join(file))?;
        }
        copy_folder(&root().join("docs"), &contents.join("docs"))?;
        copy_folder(&self.scratch.join("completions"), &contents.join("completions"))?;
        self.write_licences("redundancy-cli", target, &contents)?;
        let ending = if target.contains("windows") { "zip" } else { "tar.gz" };
        let archive = self.files.join(format!("{name}.{ending}"));
        run(self
            .archiver(&archive)
            .arg("--create")
            .arg(&archive)
            .arg(name)
            .current_dir(&self.scratch))?;
        Ok(archive)
    }

    /// Returns the one folder that an archive holds.
    fn unpack(&self, archive: &Path) -> Result<PathBuf> {
        let folder = empty_folder(self.scratch.join("unpacked"))?;
        run(self.archiver(archive).arg("--extract").arg(archive).arg(&folder))?;
        Ok(folder.read_dir()?.next().context("the archive is empty")??.path())
    }

    fn make_python_packages(&self) -> Result<()> {
        self.write_licences("redundancy-python", LINUX, &python::package())?;
        let maturin = |task| python::module(&self.environment, &["maturin", task, "--out"]);
        let mut wheel = maturin("build");
        // maturin refuses the tag if the module needs anything that such a system lacks.
        wheel.arg(&self.files).args([
            "--locked",
            "--target",
            LINUX,
            "--compatibility",
            "manylinux2014",
        ]);
        self.link_with_zig(&mut wheel, LINUX)?;
        let outcome =
            run(for_release(&mut wheel)?).and_then(|()| run(maturin("sdist").arg(&self.files)));
        fs::remove_file(python::package().join(THIRD_PARTY))?;
        outcome
    }

    fn write_checksums(&self) -> Result<()> {
        let names = self.files.read_dir()?.map(|file| Ok(file?.file_name()));
        let mut names = names.collect::<Result<Vec<_>>>()?;
        names.sort();
        let sums = output(command(["sha256sum"]).args(names).current_dir(&self.files));
        let sums = sums.context("`sha256sum` failed")?;
        println!("In {}:\n{sums}", self.files.display());
        Ok(fs::write(self.files.join("SHA256SUMS"), sums)?)
    }
}

fn for_release(build: &mut Command) -> Result<&mut Command> {
    build
        .env("CARGO_TARGET_DIR", platforms::folder()?)
        .env("CARGO_PROFILE_RELEASE_STRIP", "symbols")
        // This also replaces any flags of the builder's, which may suit only their processor.
        .env("CARGO_ENCODED_RUSTFLAGS", flags_to_hide_paths().join("\x1f"));
    Ok(build.arg("--release"))
}

/// A panic names its source file, whose path would show the builder's folders. The last match counts.
fn flags_to_hide_paths() -> Vec<String> {
    let folders = [
        (env::home_dir(), "home"),
        (env::var_os("CARGO_HOME").map(PathBuf::from), "cargo"),
        (Some(root().to_owned()), "redundancy"),
    ];
    let mut flags = Vec::new();
    for (folder, name) in folders {
        if let Some(folder) = folder {
            flags.push(format!("--remap-path-prefix={}={name}", folder.display()));
        }
    }
    flags
}
