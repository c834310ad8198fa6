//! Tells the editor what an answer may lack, and adds those places if it has asked for them.

use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams};
use thermos_navigate::{Calls, Location, Possible};

use super::Context;

/// How many of the places that are left out a message names.
const MAX_NAMED: usize = 3;

/// An answer, and the places that it may lack.
pub(super) struct Answer<T> {
    pub(super) found: Vec<T>,
    pub(super) possible: Vec<Possible>,
}

impl Answer<Location> {
    pub(super) fn deliver(mut self, context: &Context) -> Vec<Location> {
        tell(context, &self.possible);
        if context.client.lists_possible {
            self.found.extend(self.possible.into_iter().map(|place| place.location));
        }
        self.found
    }
}

impl Answer<Calls> {
    /// A place outside Java has no caller to be listed under.
    pub(super) fn deliver(mut self, context: &Context) -> Vec<Calls> {
        tell(context, &self.possible);
        if !context.client.lists_possible {
            return self.found;
        }
        for place in self.possible {
            let Some(item) = place.caller else { continue };
            match self.found.iter_mut().find(|calls| calls.item == item) {
                Some(calls) => calls.sites.push(place.location),
                None => self.found.push(Calls { item, sites: vec![place.location] }),
            }
        }
        self.found
    }
}

/// It is about this one answer, so it is sent each time, and before the response.
fn tell(context: &Context, possible: &[Possible]) {
    let Some(summary) = Possible::summary(possible) else { return };
    let mut places: Vec<_> = possible.iter().take(MAX_NAMED).map(|place| name(&place.location)).collect();
    if possible.len() > MAX_NAMED {
        places.push("…".into());
    }
    let places = places.join(", ");
    let message = if context.client.lists_possible {
        format!("Thermos: the list includes {summary}: {places}")
    } else {
        format!("Thermos: the list may be incomplete. It leaves out {summary}: {places}")
    };
    context.outbox.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
}

/// Editors make links of `[text](target)` in a message, so a file's name keeps only its plain characters.
fn name(location: &Location) -> String {
    let file = location.path.file_name().unwrap_or_default().to_string_lossy();
    let file = file.replace(|c: char| c.is_control() || matches!(c, '[' | ']'), "\u{fffd}");
    format!("{file}:{}", location.range.start.line + 1)
}
