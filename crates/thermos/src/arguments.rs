//! The commands and options, and the cache and workspace that the global options stand for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use clap::{Args, Parser, Subcommand, ValueEnum};
use thermos_storage::{Budget, Cache};
use thermos_workspace::{Options, Workspace, find_root};

use crate::cache::sharing;
use crate::units::parse_size;

pub(crate) const EXAMPLES: &str = "\
Examples:
  thermos def src/shop/Cart.java:42:17    Where is the name at this place declared?
  thermos refs 'Map#put(K,V)'             Every use of a method
  thermos impls Repository                Every subtype of an interface
  thermos symbols CHM                     Finds ConcurrentHashMap

Results are path:line:column:text. The exit status is 0 if something was found, 1 if not, and 2 for an error.";

/// Exact navigation in Java code, without a JVM or a daemon
#[derive(Parser)]
#[command(name = "thermos", version, after_help = EXAMPLES, max_term_width = 120)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) global: Global,
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// The workspace [default: the outermost build root above the current folder, else the repository]
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) root: Option<PathBuf>,
    /// Print JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// The JDK [default: `jdk` in thermos.toml, else JAVA_HOME, else `java` on PATH; env: THERMOS_JDK]
    #[arg(long, global = true, value_name = "DIR")]
    jdk: Option<PathBuf>,
    /// The cache [default: the platform's cache folder; env: THERMOS_CACHE_DIR]
    #[arg(long, global = true, value_name = "DIR")]
    cache_dir: Option<PathBuf>,
    /// Log each step and its time on standard error [env: THERMOS_LOG, a filter such as `thermos_workspace=trace`]
    #[arg(short, long, global = true)]
    pub(crate) verbose: bool,
    /// Write a Chrome trace of the run
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) profile: Option<PathBuf>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show where a name is declared
    Def(Target),
    /// List the uses of a class, method or variable
    Refs(Search),
    /// List the subtypes of a class, or the methods that override a method
    Impls(Search),
    /// List the calls of a method or constructor, with their callers
    Callers(Search),
    /// Rename a class, member, variable or package, or move a class; prints a diff
    Rename(Rename),
    /// Search the classes and members by a part of their name, or by its capitals
    Symbols {
        /// For example `HashM`, `CHM` or `Map.put`
        query: String,
        /// The most results to print; 0 for all
        #[arg(long, default_value_t = 100, value_name = "COUNT")]
        limit: usize,
    },
    /// List the declarations in one file
    Outline { file: PathBuf },
    /// Bring the whole index up to date, and return when it is on disk
    Index {
        /// The workspace, as with --root
        dir: Option<PathBuf>,
    },
    /// Show the JDK, the modules, what is missing, and how many names are unresolved
    Doctor,
    /// Run Maven or Gradle to get exact class paths, and to download what is missing
    Sync,
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the sake of clients that pass it
        #[arg(long)]
        stdio: bool,
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<String>,
    },
    /// Look at the cache, check it, clean it or share it
    #[command(subcommand)]
    Cache(CacheCommand),
    /// Show what Thermos has made of a file, to find out why an answer is wrong
    Debug {
        view: DebugView,
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Print the man page, or a shell's completions
    Generate { document: crate::generate::Document },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum DebugView {
    /// The syntax tree
    Tree,
    /// Each expression's type, and on standard error what could not be resolved
    Types,
    /// The declarations as the index stores them, implicit and generated ones too
    Outline,
}

#[derive(Args)]
pub(crate) struct Target {
    /// FILE:LINE:COLUMN, counted from 1; or a name: HashMap, java.util.Map, Map#put, 'Map#put(K,V)'
    pub(crate) target: String,
}

#[derive(Args)]
pub(crate) struct Search {
    #[command(flatten)]
    pub(crate) name: Target,
    /// Also list the places that could not be ruled out, each with the reason
    #[arg(long)]
    pub(crate) possible: bool,
}

#[derive(Args)]
pub(crate) struct Rename {
    #[command(flatten)]
    pub(crate) name: Target,
    /// A qualified name moves a class to that package. For a package, a simple name replaces its last part
    pub(crate) new_name: String,
    /// Change the files, all of them or none
    #[arg(long)]
    pub(crate) write: bool,
    /// Rename what is certain, even if possible places are left
    #[arg(long)]
    pub(crate) force: bool,
}

#[derive(Subcommand)]
pub(crate) enum CacheCommand {
    /// Show sizes by project and kind, hit rates, and recent runs
    Stats,
    /// Check every stored file, and change nothing; exits with 1 if any is damaged
    Verify,
    /// Delete what is old, orphaned or over the budget, least recently used first
    Prune {
        /// As in 500M or 2G [default: 5G; env: THERMOS_CACHE_MAX_SIZE]
        #[arg(long, value_name = "SIZE", value_parser = parse_size)]
        max_size: Option<u64>,
        /// As in 12h or 30d [default: 30d; env: THERMOS_CACHE_MAX_AGE]
        #[arg(long, value_name = "AGE", value_parser = humantime::parse_duration)]
        older_than: Option<Duration>,
        /// Only list what would go
        #[arg(long)]
        dry_run: bool,
    },
    /// Delete everything that Thermos has stored; with --root, that workspace's part
    Clear,
    #[command(flatten)]
    Sharing(Sharing),
}

#[derive(Subcommand)]
pub(crate) enum Sharing {
    /// Bring the index up to date, and write it to one file
    Export {
        file: PathBuf,
        /// Add the bundles of the JARs and the JDK
        #[arg(long)]
        dependencies: bool,
    },
    /// Take the index from a file that `export` wrote, and parse the files that differ from it
    Import { file: PathBuf },
    /// Bring the index up to date, and store it on the remote for the current commit [env: THERMOS_REMOTE]
    Push {
        /// Add the bundles of the JARs and the JDK
        #[arg(long)]
        dependencies: bool,
        /// Also send what the remote has, to replace what is damaged there
        #[arg(long)]
        force: bool,
    },
    /// Take the index of the nearest commit that the remote has; exits with 1 if it has none
    Pull,
}

impl Global {
    pub(crate) fn cache(&self) -> Cache {
        let chosen = self.cache_dir.clone().or_else(|| variable("THERMOS_CACHE_DIR").map(PathBuf::from));
        let root = chosen.unwrap_or_else(|| dirs::cache_dir().unwrap_or_else(std::env::temp_dir).join("thermos"));
        thermos_workspace::cache_at(std::path::absolute(&root).unwrap_or(root))
    }

    pub(crate) fn budget(&self) -> Budget {
        let Budget { max_bytes, max_age } = Budget::default();
        Budget {
            max_bytes: parsed_variable("THERMOS_CACHE_MAX_SIZE", parse_size).unwrap_or(max_bytes),
            max_age: parsed_variable("THERMOS_CACHE_MAX_AGE", humantime::parse_duration).unwrap_or(max_age),
        }
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::new(self.cache());
        options.budget = self.budget();
        options.jdk = self.jdk.clone().or_else(|| variable("THERMOS_JDK").map(PathBuf::from));
        let watch = variable("THERMOS_WATCH").unwrap_or_default();
        options.may_watch = watch != "off";
        options.always_watches = watch == "on";
        if sharing::may_have_remote() {
            options.on_cold = Some(sharing::pull_if_configured);
        }
        options
    }

    /// The workspace of the current folder; or of `file`, if that lies elsewhere.
    pub(crate) fn workspace(&self, file: Option<&Path>) -> anyhow::Result<Workspace> {
        if let Some(root) = &self.root {
            return self.open(root);
        }
        let here = std::env::current_dir().context("cannot tell the current folder")?;
        let workspace = self.open(&find_root(&here).unwrap_or(here))?;
        let Some(file) = file else { return Ok(workspace) };
        let located = workspace.locate(file);
        if located.starts_with(workspace.root()) || workspace.is_library_file(file) {
            return Ok(workspace);
        }
        let folder = located.parent().unwrap_or(&located);
        let root = find_root(folder).or_else(|| thermos_workspace::package_root(&located));
        self.open(root.as_deref().unwrap_or(folder))
    }

    pub(crate) fn open(&self, root: &Path) -> anyhow::Result<Workspace> {
        let mut options = self.options();
        options.on_progress = crate::progress::bar();
        let workspace = Workspace::open(root, options)?;
        workspace.check_settings()?;
        Ok(workspace)
    }
}

/// An empty variable counts as unset.
pub(crate) fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// A value that cannot be parsed gets a warning, and counts as unset.
fn parsed_variable<T, E: std::fmt::Display>(name: &str, parse: fn(&str) -> Result<T, E>) -> Option<T> {
    match parse(&variable(name)?.to_string_lossy()) {
        Ok(value) => Some(value),
        Err(error) => {
            tracing::warn!("ignoring {name}: {error}");
            None
        }
    }
}
