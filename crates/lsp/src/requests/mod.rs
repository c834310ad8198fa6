//! The requests that the server answers. To add one, write its handler, list it in [`dispatch`], and announce it in
//! [`initialize_result`].

mod commands;
mod context;
mod dispatcher;
mod hierarchy;
mod highlights;
mod hover;
mod initialize;
mod locations;
mod possible;
mod rename;
mod structure;
mod symbols;
mod tokens;

use lsp_types::request;

use self::context::Context;
pub(crate) use self::dispatcher::Dispatcher;
pub(crate) use self::initialize::initialize_result;

pub(crate) fn dispatch(dispatcher: Dispatcher) {
    dispatcher
        .on::<request::GotoDefinition>(locations::definition)
        .on::<request::GotoDeclaration>(locations::declaration)
        .on::<request::GotoTypeDefinition>(locations::type_definition)
        .on::<request::GotoImplementation>(locations::implementation)
        .on_with_own_result::<request::References, _>(locations::references)
        .on::<request::DocumentHighlightRequest>(highlights::highlights)
        .on::<request::HoverRequest>(hover::hover)
        .on::<request::DocumentSymbolRequest>(symbols::document_symbols)
        .on::<request::WorkspaceSymbolRequest>(symbols::workspace_symbols)
        .on::<request::CallHierarchyPrepare>(hierarchy::prepare_calls)
        .on::<request::CallHierarchyIncomingCalls>(hierarchy::incoming_calls)
        .on::<request::CallHierarchyOutgoingCalls>(hierarchy::outgoing_calls)
        .on::<request::TypeHierarchyPrepare>(hierarchy::prepare_types)
        .on::<request::TypeHierarchySupertypes>(hierarchy::supertypes)
        .on::<request::TypeHierarchySubtypes>(hierarchy::subtypes)
        .on::<request::PrepareRenameRequest>(rename::prepare)
        .on::<request::Rename>(rename::rename)
        .on::<request::WillRenameFiles>(rename::will_rename_files)
        .on::<request::FoldingRangeRequest>(structure::folding_ranges)
        .on_with_own_result::<request::SelectionRangeRequest, _>(structure::selection_ranges)
        .on::<request::SemanticTokensFullRequest>(tokens::full)
        .on::<request::ExecuteCommand>(commands::execute)
        .finish();
}
