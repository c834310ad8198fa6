//! The mentions outside Java, as possible places.

use thermos_resolve::{Declaration, Origin, Subject};
use thermos_workspace::{Language, Result};

use super::{Possible, Reason, Wanted};
use crate::Navigator;
use crate::outside::Mention;

impl Navigator<'_> {
    /// A call of a workspace method that `declaration` overrides could reach it too.
    pub(super) fn possible_uses_outside_java(
        &self,
        subject: &Subject,
        declaration: &Declaration,
        wanted: Wanted,
    ) -> Result<Vec<Possible>> {
        let mut mentions = self.mentions_outside_java(declaration)?;
        for upper in &subject.above {
            if !upper.declared().kind.is_type() && matches!(upper.origin, Origin::File(_)) {
                mentions.extend(self.mentions_outside_java(upper)?.into_iter().filter(|it| it.uses.could_call));
            }
        }
        mentions.retain(|mention| wanted == Wanted::Uses || mention.uses.could_call);
        Ok(mentions.into_iter().map(Possible::from).collect())
    }

    pub(super) fn possible_implementations_outside_java(&self, target: &Declaration) -> Result<Vec<Possible>> {
        let mut mentions = if target.declared().kind.is_type() {
            self.subtypes_outside_java(target)?
        } else {
            self.mentions_outside_java(target)?
        };
        mentions.retain(|mention| mention.uses.could_implement);
        Ok(mentions.into_iter().map(Possible::from).collect())
    }
}

impl From<Mention> for Possible {
    fn from(mention: Mention) -> Self {
        let reason = match mention.language {
            _ if mention.is_file_name => Reason::FileName,
            Language::Kotlin => Reason::Kotlin,
            Language::Groovy => Reason::Groovy,
            Language::Scala => Reason::Scala,
            Language::Jsp => Reason::Jsp,
            Language::Resource => Reason::Resource,
        };
        Self { location: mention.location, reason, caller: None }
    }
}
