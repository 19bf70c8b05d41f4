use std::{fs::File, io::Read, path::Path};

use sha2::{Digest, Sha256};
use turnkey_host::{Cancelled, IoContext};

use crate::StoreError;

/// `on_read` is told of each block's length, and can stop the work.
pub fn sha256_of_file(path: &Path, on_read: impl Fn(u64) -> Result<(), Cancelled>) -> Result<String, StoreError> {
    let mut file = File::open(path).doing("open", path)?;
    let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 256 * 1024]);
    loop {
        let count = file.read(&mut buffer).doing("read", path)?;
        if count == 0 {
            return Ok(hex::encode(hasher.finalize()));
        }
        hasher.update(&buffer[..count]);
        on_read(count as u64)?;
    }
}

/// A stable name for any text, fit for a file.
pub fn short_hash(text: &str) -> String {
    hex::encode(&Sha256::digest(text)[..12])
}
