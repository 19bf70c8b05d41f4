use turnkey_core::Verification;

use super::blocking;
use crate::{error::Error, target::Target};

#[tauri::command]
pub async fn verify(target: Target, platforms: Vec<String>) -> Result<Verification, Error> {
    blocking(move || Ok(target.open()?.verify(&platforms))).await
}
