//! `thermos cache`.

pub(crate) mod sharing;
mod stats;

use anyhow::{Result, bail};
use serde_json::json;
use thermos_storage::{Budget, Cache, Removal};

use crate::arguments::{CacheCommand, Global};
use crate::output::Output;
use crate::units::{count, show_size};

pub(crate) fn run(global: &Global, command: &CacheCommand, output: &mut Output) -> Result<bool> {
    let cache = global.cache();
    match *command {
        CacheCommand::Stats => stats::print(&cache, global.budget(), output).map(|()| true),
        CacheCommand::Sharing(ref command) => sharing::run(global, command, output),
        CacheCommand::Verify => verify(&cache, output),
        CacheCommand::Prune { max_size, older_than, dry_run } => {
            let Budget { max_bytes, max_age } = global.budget();
            let budget = Budget { max_bytes: max_size.unwrap_or(max_bytes), max_age: older_than.unwrap_or(max_age) };
            remove(&cache.plan_pruning(budget), dry_run, output)
        }
        CacheCommand::Clear => {
            let only = global.root.as_deref().map(dunce::canonicalize).transpose()?.map(|root| cache.project(&root));
            let holdings =
                cache.holdings().into_iter().filter(|it| only.as_ref().is_none_or(|folder| folder.path() == it.path));
            remove(&holdings.map(|holding| Removal::of(&holding, "cleared")).collect::<Vec<_>>(), false, output)
        }
    }
}

fn verify(cache: &Cache, output: &mut Output) -> Result<bool> {
    let mut checked = cache.verify();
    // Whether a segment is the one that its manifest lists, and is there at all, only the index can tell.
    for holding in cache.holdings().iter().filter(|holding| holding.is_project) {
        for (path, reason) in thermos_index::Store::new(cache.inspect(holding)).verify() {
            checked.retain(|(known, _)| *known != path);
            checked.push((path, Err(reason)));
        }
    }
    let damaged: Vec<_> = checked
        .iter()
        .filter_map(|(path, result)| Some((path.to_string_lossy(), result.as_ref().err()?.to_string())))
        .collect();
    if output.is_json {
        let damaged: Vec<_> = damaged.iter().map(|(path, reason)| json!({ "path": path, "reason": reason })).collect();
        output.json(&json!({ "checked": checked.len(), "damaged": damaged }))?;
    } else {
        damaged.iter().try_for_each(|(path, reason)| output.line(format!("{path}: {reason}")))?;
        let outlook = if damaged.is_empty() { "" } else { "; each is rebuilt when it is next needed" };
        output.line(format!("{} checked, {} damaged{outlook}", count(checked.len(), "file"), damaged.len()))?;
    }
    Ok(damaged.is_empty())
}

fn remove(removals: &[Removal], dry_run: bool, output: &mut Output) -> Result<bool> {
    let (removed, kept): (Vec<_>, Vec<_>) = removals.iter().partition(|removal| dry_run || removal.apply());
    let bytes = removed.iter().map(|removal| removal.bytes).sum();
    if output.is_json {
        let removed: Vec<_> = removed
            .iter()
            .map(|it| json!({ "path": it.path.to_string_lossy(), "bytes": it.bytes, "reason": it.reason }))
            .collect();
        output.json(&json!({ "dry_run": dry_run, "bytes": bytes, "removed": removed }))?;
    } else {
        removed.iter().try_for_each(|it| {
            output.line(format!("{} ({}): {}", it.path.display(), show_size(it.bytes), it.reason))
        })?;
        output.line(format!("{} {}", if dry_run { "would free" } else { "freed" }, show_size(bytes)))?;
    }
    match kept.first() {
        Some(removal) => bail!("cannot delete {}: it is in use, or not yours", removal.path.display()),
        None => Ok(true),
    }
}
