//! The signal that tells the background thread to look for work.

use crossbeam_channel::{Receiver, Sender};

/// Holds at most one pending signal. Clones share it.
#[derive(Clone)]
pub(crate) struct Wakeup {
    sender: Sender<()>,
    receiver: Receiver<()>,
}

impl Wakeup {
    pub(crate) fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        Self { sender, receiver }
    }

    /// Never waits, whether or not there is a background thread.
    pub(crate) fn send(&self) {
        _ = self.sender.try_send(());
    }

    /// Forgets a pending signal.
    pub(crate) fn clear(&self) {
        _ = self.receiver.try_recv();
    }

    pub(crate) fn wait(&self) {
        _ = self.receiver.recv();
    }
}
