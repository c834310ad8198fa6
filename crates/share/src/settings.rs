//! Which remote to use. Only the user decides that: a workspace's files could send its index, or a token, anywhere.

use std::path::Path;

use serde::Deserialize;

use crate::{Error, Result};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Settings {
    pub(crate) remote: Option<String>,
    pub(crate) token: Option<String>,
}

impl Settings {
    /// From the environment if that names a remote, so that the file's token goes only to the file's remote.
    pub(crate) fn load(file: Option<&Path>) -> Result<Self> {
        let remote = variable("THERMOS_REMOTE");
        let token = variable("THERMOS_REMOTE_TOKEN");
        let Some(file) = file.filter(|file| remote.is_none() && file.exists()) else {
            return Ok(Self { remote: remote.filter(|remote| remote != "off"), token });
        };
        let text = std::fs::read_to_string(file);
        let text = text.map_err(|error| Error::new(format!("cannot read {}: {error}", file.display())))?;
        // The parser's own message quotes the line, which may hold a secret.
        let settings: Self = toml::from_str(&text).map_err(|error| {
            let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
            let file = file.display();
            let line = before.matches('\n').count() + 1;
            Error::new(format!("{file}:{line}: expected `remote = \"…\"` or `token = \"…\"`"))
        })?;
        Ok(Self { token: token.or(settings.token), ..settings })
    }
}

/// An empty variable counts as unset.
pub(crate) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}
