//! The user's standing with the server. Tickets and trust are p4's own files; we store neither, nor any password.

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Control, Explain, Problem, secret::Secret};

use super::{Perforce, PerforceError, error::is_fingerprint};
use crate::ProviderError;

#[derive(Debug, Clone, Serialize, TS)]
pub struct PerforceAccount {
    pub state: PerforceState,
    pub server: Option<String>,
    pub user: Option<String>,
    pub workspace: Option<String>,
    /// For an untrusted server, its `found` is the fingerprint.
    pub problem: Option<Problem>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum PerforceState {
    /// No manifest or setting names Perforce, or no server may be asked.
    NotAsked,
    NotInstalled,
    Untrusted,
    LoggedOut,
    LoggedIn,
    Failed,
}

impl Perforce {
    /// What the settings say, without running p4.
    pub fn configured(&self) -> PerforceAccount {
        let options = self.options.get();
        let (server, user, workspace) = (options.perforce_server, options.perforce_user, options.perforce_workspace);
        PerforceAccount { state: PerforceState::NotAsked, server, user, workspace, problem: None }
    }

    pub fn account(&self, control: &Control) -> PerforceAccount {
        let mut account = self.configured();
        let checked = self.query(&["info"], control).and_then(|mut records| {
            let info = records.pop().unwrap_or_default();
            account.server = account.server.take().or(info.text("serverAddress"));
            account.user = account.user.take().or(info.text("userName"));
            self.query(&["login", "-s"], control)
        });
        let state = match &checked {
            Ok(_) => PerforceState::LoggedIn,
            Err(ProviderError::Perforce(PerforceError::NotInstalled)) => PerforceState::NotInstalled,
            Err(ProviderError::Perforce(PerforceError::NotLoggedIn | PerforceError::TicketExpired)) => {
                PerforceState::LoggedOut
            }
            Err(ProviderError::Perforce(
                PerforceError::Untrusted { .. } | PerforceError::FingerprintChanged { .. },
            )) => PerforceState::Untrusted,
            Err(_) => PerforceState::Failed,
        };
        PerforceAccount { state, problem: checked.err().map(|error| error.problem()), ..account }
    }

    pub fn log_in(&self, password: &Secret, control: &Control) -> Result<(), ProviderError> {
        // This also learns the server's character set, and fails early on a server that is not trusted.
        self.query(&["info"], control)?;
        match self.query(&["login", "-s"], control) {
            Ok(_) | Err(ProviderError::Perforce(PerforceError::NotLoggedIn | PerforceError::TicketExpired)) => {}
            Err(error) => return Err(error),
        }
        self.run_plain(&["login"], &format!("{}\n", password.expose()), control)
    }

    /// Pins the fingerprint that the user has confirmed, in place of any earlier one.
    pub fn trust(&self, fingerprint: &str, control: &Control) -> Result<(), ProviderError> {
        if !is_fingerprint(fingerprint) {
            return Err(PerforceError::Other(format!("{fingerprint:?} is not a fingerprint")).into());
        }
        self.run_plain(&["trust", "-f", "-i", fingerprint], "", control)?;
        // p4 pins any fingerprint without comparing it to the server's.
        self.query(&["info"], control).map(drop)
    }
}
