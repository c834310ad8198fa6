//! Drives the real binary. `THERMOS_BINARY` names another one to drive, such as the release build.

mod builds;
mod cache;
mod command_line;
mod debug;
mod libraries;
mod outside;
mod possible;
mod project;
mod protocol;
mod random_changes;
mod rename;
mod sharing;
mod structure;
mod upgrades;
mod watching;
