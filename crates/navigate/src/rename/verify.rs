//! Resolves the renamed code. Where a name has come to mean something else it is repaired, and checked again.

use std::sync::Arc;

use thermos_workspace::{Result, Text, map_in_parallel};

use super::differences::{Difference, Renumbering};
use super::repairs::Repairs;
use super::{Attempt, Draft, refuse};
use crate::Navigator;

/// A variable or a type and then a method may each try up to four qualifiers.
const MAX_ROUNDS: usize = 9;

impl Navigator<'_> {
    /// If it refuses, the draft is left without repairs.
    pub(super) fn verify(&self, draft: &mut Draft) -> Attempt<()> {
        // A name that stays as it is can only be captured if it is spelled like a new one.
        let mentioning = draft.members().into_iter().flat_map(|member| self.mentioning(&member.new_name)).collect();
        self.add_files(mentioning, &mut draft.files)?;

        let mut repairs = Repairs::new(draft);
        let mut unsettled: Vec<_> = (0..draft.files.len()).collect();
        let mut rounds = 0;
        loop {
            let differences = self.differences(draft, &unsettled)?;
            let Some((_, first)) = differences.first() else { return Ok(()) };
            rounds += 1;
            let mut has_tried = false;
            for (position, difference) in &differences {
                has_tried |= repairs.try_next(self, draft, *position, &difference.changed_names);
            }
            if !has_tried || rounds == MAX_ROUNDS {
                repairs.undo(draft);
                return refuse(first.reason.clone());
            }
            unsettled = differences.iter().map(|(position, _)| *position).collect();
        }
    }

    /// Those of the draft's files at `positions` that do not mean what they did.
    fn differences(&self, draft: &Draft, positions: &[usize]) -> Result<Vec<(usize, Difference)>> {
        let mut buffers = self.snapshot.buffers().clone();
        // An empty file declares nothing, as if it were gone.
        for file in draft.files.iter().filter(|file| file.new_path.is_some()) {
            buffers.set(file.document.path.to_path_buf(), Arc::new(Text::new(String::new())));
        }
        for file in draft.files.iter().filter(|file| file.is_changed()) {
            buffers.set(file.path_afterwards().to_owned(), Arc::new(Text::new(file.new_text())));
        }
        self.snapshot.suppose(&buffers, |snapshot| {
            let after = Navigator::new(snapshot, self.columns);
            let mut renumbering = Renumbering::default();
            for file in draft.files.iter().filter(|file| file.is_changed()) {
                renumbering.add(file, snapshot.open(file.path_afterwards())?.origin);
            }
            let found = map_in_parallel(positions, |&position| {
                let file = &draft.files[position];
                let document = snapshot.open(file.path_afterwards())?;
                let difference = self.difference(draft, &renumbering, file, &document, &after.analyze(&document));
                Ok(difference.map(|difference| (position, difference)))
            })?;
            Ok(found.into_iter().flatten().collect())
        })
    }
}
