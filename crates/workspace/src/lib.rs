//! Keeps the index true of the files, and hands out snapshots to answer from.
//!
//! Every question goes through [`Workspace::query`]: it brings the index up to date, runs the question on a
//! snapshot, and runs it again if anything that was read turns out to have been damaged or to have changed.
//!
//! Modules import each other in one direction only, and never from this file. From the top:
//!
//! | Modules | Job |
//! |---|---|
//! | `workspace` | The public methods; builds the parts and connects them |
//! | `background`, `indexer`, `history`, `pruning` | The work that no question needs |
//! | `snapshot`, `binder`, `world` | What a question reads, and resolution on its behalf |
//! | `live_index` | The workspace's two locks, and commits |
//! | `refresh`, `state`, `view` | What is under those locks, and bringing it up to date |
//! | `changes`, `update`, `stamps`, `neighbours`, `sweep` | Finding what has changed, and parsing it |
//! | `other_files` | The files that are not Java but can use a class |
//! | `environment` | The modules, their libraries and the JDK |
//! | `watcher` | The system's reports of changes |

mod background;
mod batch;
mod binder;
mod cancel;
mod changes;
mod checkout;
mod counters;
mod document;
mod environment;
mod error;
mod history;
mod indexer;
#[cfg(test)]
mod layering;
mod live_index;
mod neighbours;
mod other_files;
mod pools;
mod progress;
mod pruning;
mod recent;
mod refresh;
mod snapshot;
mod stamps;
mod state;
mod subtrees;
mod sweep;
mod update;
mod version;
mod view;
mod wakeup;
mod watcher;
mod workspace;
mod world;

pub use cancel::Cancel;
pub use counters::Work;
pub use document::{Buffers, Document, Text, package_root};
pub use error::{Error, Result};
pub use other_files::{Language, OtherDocument, Search, Words};
pub use pools::map_in_parallel;
pub use progress::{Phase, Progress};
pub use snapshot::Snapshot;
pub use thermos_project::{Jdk, Problem, Project, Severity, find_root};
pub use version::{ANALYSIS_VERSION, cache_at};
pub use workspace::{Options, Workspace};
pub use world::source_root;
