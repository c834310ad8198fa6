//! The requests whose answer is a list of places.

use lsp_types::{GotoDefinitionParams, GotoDefinitionResponse, LocationLink, Range, ReferenceParams, Uri};
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};
use thermos_navigate::{Location, Navigator, Selection};

use super::Context;
use super::possible::Answer;
use crate::failure::Result;
use crate::positions::lsp_range;

pub(super) fn definition(context: &Context, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let targets = Targets::find(context, &params, |navigator, name| navigator.definition(name))?;
    Ok(Some(if context.client.definition_links { targets.links(context) } else { targets.plain(context) }))
}

pub(super) fn declaration(context: &Context, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
    let targets = Targets::find(context, &params, |navigator, name| navigator.declaration(name))?;
    Ok(Some(if context.client.declaration_links { targets.links(context) } else { targets.plain(context) }))
}

pub(super) fn type_definition(
    context: &Context,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let targets = Targets::find(context, &params, |navigator, name| navigator.type_definition(name))?;
    Ok(Some(if context.client.type_definition_links { targets.links(context) } else { targets.plain(context) }))
}

pub(super) fn implementation(
    context: &Context,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let (answer, origin) = context.ask(params.text_document_position_params.position, |navigator, name| {
        let found = navigator.implementations(name)?;
        let possible = navigator.possible_implementations(name, &found)?;
        Ok((Answer { found, possible }, navigator.range_of(name).map(lsp_range)))
    })?;
    let targets = Targets { origin, locations: answer.deliver(context) };
    Ok(Some(if context.client.implementation_links { targets.links(context) } else { targets.plain(context) }))
}

/// Where a name leads.
struct Targets {
    /// The name itself.
    origin: Option<Range>,
    locations: Vec<Location>,
}

impl Targets {
    fn find(
        context: &Context,
        params: &GotoDefinitionParams,
        question: fn(&Navigator, &Selection) -> thermos_workspace::Result<Vec<Location>>,
    ) -> Result<Self> {
        context.ask(params.text_document_position_params.position, |navigator, name| {
            Ok(Self { locations: question(navigator, name)?, origin: navigator.range_of(name).map(lsp_range) })
        })
    }

    fn plain(&self, context: &Context) -> GotoDefinitionResponse {
        let mut locations = Vec::with_capacity(self.locations.len());
        for in_file in by_file(&self.locations) {
            let uri = context.uri(&in_file[0].path);
            for location in in_file {
                locations.push(lsp_types::Location::new(uri.clone(), lsp_range(location.range)));
            }
        }
        GotoDefinitionResponse::Array(locations)
    }

    fn links(&self, context: &Context) -> GotoDefinitionResponse {
        let mut links = Vec::with_capacity(self.locations.len());
        for location in &self.locations {
            links.push(LocationLink {
                origin_selection_range: self.origin,
                target_uri: context.uri(&location.path),
                target_range: lsp_range(location.range),
                target_selection_range: lsp_range(location.range),
            });
        }
        GotoDefinitionResponse::Link(links)
    }
}

pub(super) fn references(context: &Context, params: ReferenceParams) -> Result<References> {
    let at = params.text_document_position.position;
    let with_declaration = params.context.include_declaration;
    let answer = context.ask(at, |navigator, name| {
        let found = navigator.references(name, with_declaration)?;
        Ok(Answer { possible: navigator.possible_references(name, &found)?, found })
    })?;
    let locations = answer.deliver(context);
    let uris = by_file(&locations).map(|in_file| context.uri(&in_file[0].path)).collect();
    Ok(References { locations, uris })
}

/// Is written as a list of [`lsp_types::Location`]. There can be hundreds of thousands, and each of those would own a
/// copy of its URI.
pub(super) struct References {
    locations: Vec<Location>,
    /// One for each group of [`by_file`].
    uris: Vec<Uri>,
}

impl Serialize for References {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct BorrowedLocation<'a> {
            uri: &'a Uri,
            range: Range,
        }

        let mut list = serializer.serialize_seq(Some(self.locations.len()))?;
        for (in_file, uri) in by_file(&self.locations).zip(&self.uris) {
            for location in in_file {
                list.serialize_element(&BorrowedLocation { uri, range: lsp_range(location.range) })?;
            }
        }
        list.end()
    }
}

fn by_file(locations: &[Location]) -> impl Iterator<Item = &[Location]> {
    // Comparing two `Path`s would take them apart.
    locations.chunk_by(|a, b| a.path.as_os_str() == b.path.as_os_str())
}
