//! Libraries: class files in JARs, folders and the JDK's image, turned into the outlines that sources give.
//!
//! Each JAR or JDK becomes one mapped bundle under the digest of its bytes, so all projects share it. No JVM runs.

mod bundle;
mod cache;
mod classfile;
mod container;
mod descriptor;
#[doc(hidden)]
#[cfg(feature = "fuzz")]
pub mod fuzz;
mod identity;
mod jimage;
mod library;
mod outline;
mod sources;
mod stub;

pub use cache::LibraryCache;
pub(crate) use library::LibraryKind;
pub use library::{Library, receive_bundle};
pub use sources::SourceFile;
