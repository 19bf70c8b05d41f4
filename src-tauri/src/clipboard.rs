//! On Linux, what was copied lasts only as long as its owner, so the app keeps one until it ends.

use std::sync::Mutex;

use turnkey_host::locked;

static OWNER: Mutex<Option<arboard::Clipboard>> = Mutex::new(None);

pub fn copy(text: &str) -> Result<(), arboard::Error> {
    let mut owner = locked(&OWNER);
    let clipboard = owner.take().map_or_else(arboard::Clipboard::new, Ok)?;
    owner.insert(clipboard).set_text(text)
}

/// Hands the text to the desktop's clipboard manager, if it has one.
pub fn release() {
    locked(&OWNER).take();
}
