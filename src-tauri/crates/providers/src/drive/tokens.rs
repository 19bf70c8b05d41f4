//! Where a sign-in is kept: the refresh token in the system's keychain, or in an owner-only file where there is none.
//! Access tokens are never stored.

use std::{collections::BTreeMap, path::PathBuf};

use serde::{Deserialize, Serialize};
use ts_rs::TS;
use turnkey_host::{
    Machine,
    secret::Secret,
    stored::{self, Stored, StoredError},
};

const KEYCHAIN_SERVICE: &str = "Turnkey Google Drive";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum TokenStorage {
    Keychain,
    File,
}

#[derive(Default, Serialize, Deserialize)]
struct Accounts {
    /// By OAuth client, since each studio has its own.
    accounts: BTreeMap<String, Saved>,
}

impl Stored for Accounts {
    const FORMAT: u32 = 1;
    const NAME: &str = "Google sign-in";
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Saved {
    pub email: Option<String>,
    /// Absent if it is in the keychain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refresh_token: Option<Secret>,
}

impl Saved {
    pub fn storage(&self) -> TokenStorage {
        if self.refresh_token.is_some() { TokenStorage::File } else { TokenStorage::Keychain }
    }

    pub fn refresh_token(self, client: &str) -> Option<Secret> {
        self.refresh_token.or_else(|| keychain(client).and_then(|entry| entry.get_password()).ok().map(Secret::new))
    }
}

fn path(machine: &Machine) -> PathBuf {
    machine.folders.data.join("google-accounts.json")
}

fn keychain(client: &str) -> keyring::Result<keyring::Entry> {
    keyring::Entry::new(KEYCHAIN_SERVICE, client)
}

pub(super) fn load(machine: &Machine, client: &str) -> Result<Option<Saved>, StoredError> {
    Ok(stored::read::<Accounts>(&path(machine))?.and_then(|mut all| all.accounts.remove(client)))
}

pub(super) fn save(machine: &Machine, client: &str, email: Option<String>, token: Secret) -> Result<(), StoredError> {
    let in_keychain = !machine.folders.self_contained
        && keychain(client).and_then(|entry| entry.set_password(token.expose())).is_ok();
    let saved = Saved { email, refresh_token: (!in_keychain).then_some(token) };
    stored::update(&path(machine), |all: &mut Accounts| drop(all.accounts.insert(client.to_owned(), saved)))
}

/// Forgets one client's sign-in, or every one. Returns whether there was any.
pub(super) fn forget(machine: &Machine, client: Option<&str>) -> Result<bool, StoredError> {
    let is_meant = |known: &String, _: &mut Saved| client.is_none_or(|client| client == known);
    let forgotten: Vec<_> =
        stored::update(&path(machine), |all: &mut Accounts| all.accounts.extract_if(.., is_meant).collect())?;
    for (client, _) in forgotten.iter().filter(|(_, saved)| saved.storage() == TokenStorage::Keychain) {
        // A locked keychain keeps the entry, but nothing reads it without the record that was just removed.
        let _ = keychain(client).and_then(|entry| entry.delete_credential());
    }
    Ok(!forgotten.is_empty())
}
