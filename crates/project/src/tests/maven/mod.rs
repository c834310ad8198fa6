//! Maven builds.

mod dependencies;
mod poms;
mod profiles;
