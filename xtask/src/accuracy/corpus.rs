//! Source trees to measure on, with javac's answers for them. They are unpacked on first use and never committed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use thermos_storage::Cache;
use thermos_workspace::{Options, Workspace};

use crate::tools;

pub(crate) const STANDARD: &[&str] = &[
    "hard-java",
    "java.base",
    "java.desktop",
    "java.xml",
    "java.net.http",
    "jdk.compiler",
    "jdk.jshell",
    "guava",
    "commons-lang",
    "spring-core",
];

/// Each library, then the optional dependencies that its sources need.
const LIBRARIES: &[(&str, &[&str])] = &[
    ("guava", &["com.google.guava:guava:33.5.0-jre"]),
    ("commons-lang", &["org.apache.commons:commons-lang3:3.20.0"]),
    ("streamex", &["one.util:streamex:0.8.3"]),
    ("telegram-bots", &["org.telegram:telegrambots-meta:6.9.7.1", "org.projectlombok:lombok:1.18.48"]),
    (
        "spring-core",
        &[
            "org.springframework:spring-core:7.0.8",
            "io.projectreactor:reactor-core:3.7.7",
            "io.projectreactor.tools:blockhound:1.0.13.RELEASE",
            "io.reactivex.rxjava3:rxjava:3.1.10",
            "io.smallrye.reactive:mutiny:2.9.4",
            "io.netty:netty-buffer:4.1.122.Final",
            "io.micrometer:context-propagation:1.1.3",
            "net.sf.jopt-simple:jopt-simple:5.0.4",
            "org.aspectj:aspectjweaver:1.9.24",
            "org.jetbrains.kotlin:kotlin-reflect:2.1.21",
            "org.jetbrains.kotlinx:kotlinx-coroutines-reactor:1.10.2",
            "com.google.code.findbugs:jsr305:3.0.2",
            "org.graalvm.sdk:nativeimage:23.1.7",
            "org.eclipse.jetty:jetty-io:12.1.1",
        ],
    ),
];

/// A program that prints javac's answers for a corpus.
struct Oracle {
    program: &'static str,
    /// Answers are kept until this changes.
    source: &'static [u8],
    /// Those between the root and javac's options.
    arguments: &'static [&'static str],
    /// How the name of the file of answers starts.
    output: &'static str,
}

const NAMES: Oracle = Oracle {
    program: "Oracle.java",
    source: include_bytes!("../../java/Oracle.java"),
    arguments: &["."],
    output: "truth",
};
const TYPES: Oracle = Oracle {
    program: "TypeOracle.java",
    source: include_bytes!("../../java/TypeOracle.java"),
    arguments: &[],
    output: "types",
};

pub(crate) struct Corpus {
    /// Holds the workspace, and what is derived from it.
    folder: PathBuf,
    pub(crate) root: PathBuf,
    /// What javac needs beside the files.
    pub(crate) javac_options: Vec<String>,
}

impl Corpus {
    /// `name` is a JDK module, a standard corpus, Maven coordinates (with any others that it needs after a `+`), or
    /// a folder that needs no libraries.
    pub(crate) fn prepare(name: &str) -> Result<Self> {
        let folder =
            tools::work_folder(&format!("corpora/{}", name.replace(|c: char| !c.is_alphanumeric() && c != '.', "-")))?;
        let (root, fixture) = (folder.join("workspace"), tools::repository().join("fixtures").join(name));
        let known = LIBRARIES.iter().find(|(known, _)| *known == name).map(|(_, coordinates)| coordinates.to_vec());
        let mut corpus = Self { folder, root: root.clone(), javac_options: Vec::new() };
        let is_ready = [NAMES, TYPES].iter().any(|oracle| corpus.truth_file(oracle).is_file());
        if let Some(coordinates) = known.or(name.contains(':').then(|| name.split('+').collect())) {
            let downloaded = corpus.folder.join("downloaded");
            if !is_ready && !downloaded.exists() {
                corpus.download(&coordinates)?;
                fs::write(downloaded, "")?;
            }
            let jars = std::env::join_paths(tools::files(&root.join("lib")))?;
            corpus.javac_options = vec!["-cp".into(), jars.to_string_lossy().into()];
        } else if let Some(source) = [&*fixture, Path::new(name)].into_iter().find(|source| source.is_dir()) {
            // A folder may have changed since javac last saw it.
            _ = fs::remove_dir_all(&root);
            for oracle in [NAMES, TYPES] {
                _ = fs::remove_file(corpus.truth_file(&oracle));
            }
            tools::copy_folder(source, &root)?;
        } else if name.starts_with("java.") || name.starts_with("jdk.") {
            if !is_ready {
                tools::unpack_sources(&tools::jdk()?.join("lib/src.zip"), name, &root)?;
            }
            corpus.javac_options = vec!["--patch-module".into(), format!("{name}={}", root.join(name).display())];
        } else {
            bail!("`{name}` is not a JDK module, Maven coordinates, a folder, or one of {STANDARD:?}");
        }
        Ok(corpus)
    }

    /// A workspace that is ready. javac's answers go to `folder`.
    pub(crate) fn at(folder: &Path, root: &Path, javac_options: Vec<String>) -> Self {
        Self { folder: folder.into(), root: root.into(), javac_options }
    }

    /// A copy in `folder`. A library's own JAR would supply a class that a rename has lost.
    pub(crate) fn copy_without_own_jar(&self, folder: &Path) -> Result<Self> {
        tools::copy_folder(&self.root, folder)?;
        for sources in tools::files(&self.folder.join("sources")) {
            let name = sources.file_name().unwrap_or_default().to_string_lossy().replace("-sources.jar", ".jar");
            fs::remove_file(folder.join("lib").join(name))?;
        }
        Ok(Self::at(&self.folder, folder, Vec::new()))
    }

    /// Sources go to `src`, and all JARs to `lib`: the library's own supplies classes that it repackages.
    fn download(&self, coordinates: &[&str]) -> Result<()> {
        let dependency = |each: &&str| {
            let parts = ["groupId", "artifactId", "version"].into_iter().zip(each.split(':'));
            format!(
                "<dependency>{}</dependency>",
                parts.map(|(tag, value)| format!("<{tag}>{value}</{tag}>")).collect::<String>()
            )
        };
        let head = "<modelVersion>4.0.0</modelVersion><groupId>corpus</groupId><artifactId>corpus</artifactId><version>1</version>";
        let dependencies: String = coordinates.iter().map(dependency).collect();
        fs::write(
            self.folder.join("pom.xml"),
            format!("<project>{head}<dependencies>{dependencies}</dependencies></project>"),
        )?;
        let plugin = crate::builds::DEPENDENCY_PLUGIN;
        tools::output(
            tools::maven(&self.folder)?
                .args([&format!("{plugin}:copy-dependencies"), "-DoutputDirectory=workspace/lib"]),
        )?;
        let artifact = format!("-Dartifact={}:jar:sources", coordinates[0]);
        tools::output(tools::maven(&self.folder)?.args([
            &format!("{plugin}:copy"),
            &artifact,
            "-DoutputDirectory=sources",
        ]))?;
        tools::files(&self.folder.join("sources"))
            .iter()
            .try_for_each(|jar| tools::unpack_sources(jar, "", &self.root.join("src")))
    }

    fn truth_file(&self, oracle: &Oracle) -> PathBuf {
        let digest = xxhash_rust::xxh3::xxh3_64(oracle.source) as u32;
        self.folder.join(format!("{}-{digest:08x}.tsv", oracle.output))
    }

    /// What each name means; `java/Oracle.java` has the form of the rows.
    pub(crate) fn truth(&self) -> Result<String> {
        self.ask(&NAMES)
    }

    /// The type of each expression; `java/TypeOracle.java` has the form of the rows.
    pub(crate) fn type_truth(&self) -> Result<String> {
        self.ask(&TYPES)
    }

    fn ask(&self, oracle: &Oracle) -> Result<String> {
        let truth_file = self.truth_file(oracle);
        if !truth_file.is_file() {
            let mut java = Command::new(tools::jdk()?.join("bin/java"));
            java.args(["-Xmx8g", "-Xss16m"]);
            for package in ["code", "tree", "util"] {
                java.arg(format!("--add-exports=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED"));
            }
            java.arg(tools::repository().join("xtask/java").join(oracle.program));
            java.arg(&self.root).args(oracle.arguments).args(&self.javac_options);
            fs::write(&truth_file, tools::output(java.stderr(std::process::Stdio::inherit()))?)?;
        }
        Ok(fs::read_to_string(truth_file)?)
    }

    /// With a cache that lasts as long as the returned folder.
    pub(crate) fn open(&self) -> Result<(Workspace, tempfile::TempDir)> {
        let cache = tempfile::tempdir()?;
        let mut options = Options::new(Cache::new(cache.path().into(), thermos_index::VERSION));
        options.jdk = Some(tools::jdk()?);
        Ok((Workspace::open(&self.root, options)?, cache))
    }
}
