//! The requests whose answer is a list of places.

use serde::Serialize;
use serde_json::json;
use thermos_navigate::Location;

use super::{Feature, Request, range};
use crate::transport::{Reply, reply};

/// `name` is that of the feature among the client's capabilities.
pub(super) fn go_to(request: &Request, name: &str, feature: Feature<Vec<Location>>) -> Reply {
    let (locations, origin) =
        request.ask(|navigator, selection| Ok((feature(navigator, selection)?, navigator.range_of(selection))))?;
    if !request.client.can(&format!("/textDocument/{name}/linkSupport")) {
        return plain(request, &locations);
    }
    let link = |location: &Location| {
        let (uri, target) = (request.uri(&location.path), range(location.range));
        json!({ "originSelectionRange": origin.map(range), "targetUri": uri, "targetRange": target, "targetSelectionRange": target })
    };
    reply(locations.iter().map(link).collect::<Vec<_>>())
}

pub(super) fn references(request: &Request) -> Reply {
    let with_declaration = request.params.pointer("/context/includeDeclaration").is_some_and(|value| value == true);
    plain(request, &request.ask(|navigator, selection| navigator.references(selection, with_declaration))?)
}

/// There can be hundreds of thousands, so each URI is made once and no JSON tree is built.
fn plain(request: &Request, locations: &[Location]) -> Reply {
    #[derive(Serialize)]
    struct Plain<'a> {
        uri: &'a str,
        range: lsp_types::Range,
    }
    let files: Vec<_> = locations
        .chunk_by(|a, b| a.path.as_os_str() == b.path.as_os_str())
        .map(|run| (request.uri(&run[0].path), run))
        .collect();
    let all =
        files.iter().flat_map(|(uri, run)| run.iter().map(move |location| Plain { uri, range: range(location.range) }));
    reply(all.collect::<Vec<_>>())
}
