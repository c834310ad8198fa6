//! `thermos cache`.

pub(crate) mod sharing;
mod stats;

use anyhow::{Result, bail};
use serde_json::json;
use thermos_storage::{Cache, Removal};

use crate::arguments::{CacheCommand, Global};
use crate::output::{Output, Status};
use crate::units::{count, show_size};

/// Whether files are deleted, or only listed.
#[derive(Clone, Copy, PartialEq)]
enum Deletion {
    Real,
    DryRun,
}

pub(crate) fn run(global: &Global, command: &CacheCommand, output: &mut Output) -> Result<Status> {
    let cache = global.cache();
    match command {
        CacheCommand::Stats => {
            stats::print(&cache, global.budget(), output)?;
            Ok(Status::Success)
        }
        CacheCommand::Sharing(command) => sharing::run(global, command, output),
        CacheCommand::Verify => verify(&cache, output),
        CacheCommand::Prune { max_size, older_than, dry_run } => {
            let mut budget = global.budget();
            budget.max_bytes = max_size.unwrap_or(budget.max_bytes);
            budget.max_age = older_than.unwrap_or(budget.max_age);
            let deletion = if *dry_run { Deletion::DryRun } else { Deletion::Real };
            remove(&cache.plan_pruning(budget), deletion, output)
        }
        CacheCommand::Clear => clear(global, &cache, output),
    }
}

fn verify(cache: &Cache, output: &mut Output) -> Result<Status> {
    let mut checked = cache.verify();
    // Whether a segment is the one that its manifest lists, and is there at all, only the index can tell.
    for holding in cache.holdings().iter().filter(|holding| holding.is_project && !cache.is_foreign(holding)) {
        for (path, reason) in thermos_index::Store::new(cache.inspect(holding)).verify() {
            checked.retain(|(known, _)| *known != path);
            checked.push((path, Err(reason)));
        }
    }
    let mut damaged = Vec::new();
    for (path, result) in &checked {
        if let Err(reason) = result {
            damaged.push((path.to_string_lossy(), reason.to_string()));
        }
    }
    if output.is_json {
        let damaged: Vec<_> = damaged.iter().map(|(path, reason)| json!({ "path": path, "reason": reason })).collect();
        output.json(&json!({ "checked": checked.len(), "damaged": damaged }))?;
    } else {
        for (path, reason) in &damaged {
            output.line(format!("{path}: {reason}"))?;
        }
        let outlook = if damaged.is_empty() { "" } else { "; each is rebuilt when it is next needed" };
        output.line(format!("{} checked, {} damaged{outlook}", count(checked.len(), "file"), damaged.len()))?;
    }
    Ok(Status::success_if(damaged.is_empty()))
}

fn clear(global: &Global, cache: &Cache, output: &mut Output) -> Result<Status> {
    let mut holdings = cache.holdings();
    if let Some(root) = &global.root {
        let folder = cache.project(&dunce::canonicalize(root)?);
        holdings.retain(|holding| holding.path == folder.path());
    }
    let removals: Vec<_> = holdings.iter().map(|holding| Removal::of(holding, "cleared")).collect();
    remove(&removals, Deletion::Real, output)
}

fn remove(removals: &[Removal], deletion: Deletion, output: &mut Output) -> Result<Status> {
    let is_dry_run = deletion == Deletion::DryRun;
    let mut removed = Vec::new();
    let mut kept = Vec::new();
    for removal in removals {
        if is_dry_run || removal.apply() {
            removed.push(removal);
        } else {
            kept.push(removal);
        }
    }
    let bytes = removed.iter().map(|removal| removal.bytes).sum();
    if output.is_json {
        let mut entries = Vec::new();
        for removal in removed {
            let path = removal.path.to_string_lossy();
            entries.push(json!({ "path": path, "bytes": removal.bytes, "reason": removal.reason }));
        }
        output.json(&json!({ "dry_run": is_dry_run, "bytes": bytes, "removed": entries }))?;
    } else {
        for removal in removed {
            output.line(format!("{} ({}): {}", removal.path.display(), show_size(removal.bytes), removal.reason))?;
        }
        let verb = if is_dry_run { "would free" } else { "freed" };
        output.line(format!("{verb} {}", show_size(bytes)))?;
    }
    if let Some(removal) = kept.first() {
        bail!("cannot delete {}: it is in use, or not yours", removal.path.display());
    }
    Ok(Status::Success)
}
