//! Gradle builds.

mod dependencies;
mod projects;
