//! The accounts that sources are read with, and the sources that a user adds.

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{
    Control, Location, Scheme,
    secret::{Redactor, Secret},
};
use turnkey_providers::{Providers, drive::GoogleAccount, perforce::PerforceAccount};

use crate::{Error, Session, Settings};

#[derive(Debug, Clone, Serialize, TS)]
pub struct Accounts {
    pub google: GoogleAccount,
    pub perforce: PerforceAccount,
}

impl Session {
    /// Perforce is asked only if a manifest or a setting names it.
    pub fn accounts(&self) -> Accounts {
        let chain = self.read_chain();
        let (providers, configured) = (&chain.providers, chain.providers.perforce.configured());
        let is_named = configured.server.is_some() || configured.user.is_some() || chain.mentions(Scheme::Perforce);
        let perforce =
            if is_named && !self.selection.offline { providers.perforce.account(&self.control) } else { configured };
        Accounts { google: providers.drive.account(&self.control), perforce }
    }

    /// Gives `on_address` the page to sign in at, and waits until that is done, refused, cancelled or overdue.
    pub fn sign_in_google(
        &self,
        opens_browser: bool,
        on_address: impl FnOnce(&str),
        control: &Control,
    ) -> Result<GoogleAccount, Error> {
        Ok(self.read_chain().providers.drive.sign_in(opens_browser, on_address, control)?)
    }

    /// Forgets the sign-in on this machine only, and returns whether there was one.
    pub fn sign_out_google(&self) -> Result<bool, Error> {
        Ok(Providers::new(&self.machine, true).drive.sign_out()?)
    }

    /// The password goes to `p4 login` on standard input, and nowhere else.
    pub fn log_in_perforce(&self, password: &Secret, control: &Control) -> Result<PerforceAccount, Error> {
        let perforce = self.read_chain().providers.perforce;
        perforce.log_in(password, control)?;
        Ok(perforce.account(control))
    }

    pub fn trust_perforce(&self, fingerprint: &str, control: &Control) -> Result<PerforceAccount, Error> {
        let perforce = self.read_chain().providers.perforce;
        perforce.trust(fingerprint.trim(), control)?;
        Ok(perforce.account(control))
    }

    /// The manifests that the user added, with their secrets masked.
    pub fn sources(&self) -> Result<Vec<String>, Error> {
        Ok(Settings::load(&self.machine)?.sources.iter().map(|source| Redactor::default().masked(source)).collect())
    }

    /// Returns whether it is new. A session that is open already does not read it.
    pub fn add_source(&self, written: &str) -> Result<bool, Error> {
        let source = self.source_name(written)?;
        Settings::update(&self.machine, |settings| {
            let is_new = !settings.sources.contains(&source);
            settings.sources.extend(is_new.then_some(source));
            is_new
        })
    }

    /// Returns whether it was there.
    pub fn remove_source(&self, written: &str) -> Result<bool, Error> {
        let source = self.source_name(written)?;
        let is_meant = |known: &mut String| *known == source || Redactor::default().masked(known) == written;
        Settings::update(&self.machine, |settings| settings.sources.extract_if(.., is_meant).count() > 0)
    }

    /// A relative path is pinned now, since the next run may start elsewhere. Variables are filled in at each run.
    fn source_name(&self, written: &str) -> Result<String, Error> {
        if written.contains("$(") {
            return Ok(written.trim().to_owned());
        }
        Ok(Location::parse(written, &Location::from_path(&self.machine.working_dir))?.to_string())
    }
}
