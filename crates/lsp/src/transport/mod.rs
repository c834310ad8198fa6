//! The framing of `lsp-server`'s messages. Unlike that crate's own, it caps a message's size, outlives a malformed
//! one, and never blocks a sender on a client that has stopped reading.

mod ids;
mod incoming;
mod outgoing;

pub(crate) use self::ids::request_id;
pub(crate) use self::incoming::{Incoming, listen};
pub(crate) use self::outgoing::{Body, Outbox, standard_output};
