//! Studios that keep their AutoSDK tree in a workspace expect it to be synced, so that Perforce knows what they have.

use std::{ops::ControlFlow, path::Path};

use turnkey_host::{Control, Location, files, text};

use super::{Perforce, PerforceError, command::Call, marshal::Record};
use crate::ProviderError;

impl Perforce {
    /// The user's workspace that maps the depot folder `source` to `destination`.
    pub fn workspace_mapping(
        &self,
        source: &Location,
        destination: &Path,
        control: &Control,
    ) -> Result<Option<String>, ProviderError> {
        let info = self.query(&["info"], control)?.pop().unwrap_or_default();
        let user = info.text("userName").unwrap_or_default();
        let is_here = |client: &&Record| {
            let host = client.text("Host").filter(|host| !host.is_empty());
            let is_this_host =
                host.zip(info.text("clientHost")).is_none_or(|(bound, ours)| text::same_ignoring_case(&bound, &ours));
            is_this_host
                && client
                    .text("Root")
                    .is_some_and(|root| destination.ancestors().any(|folder| self.same_path(folder, &root)))
        };
        let owned = self.query(&["clients", "-u", &user], control)?;
        let owned = owned.iter().filter(is_here).filter_map(|client| client.text("client"));
        let current = info.text("clientName").filter(|_| info.bytes("clientRoot").is_some());
        let everything = source.child_as_written("...");
        for workspace in self.options.get().perforce_workspace.into_iter().chain(current).chain(owned) {
            // A workspace that is gone, or is another machine's, maps nothing.
            let mapped = self.collect(
                Call { words: &["where", everything.path()], workspace: Some(&workspace), ..Call::default() },
                control,
            );
            let local = mapped
                .unwrap_or_default()
                .into_iter()
                .rfind(|line| line.bytes("unmap").is_none())
                .and_then(|line| line.text("path"));
            if local.is_some_and(|local| self.same_path(destination, local.trim_end_matches("..."))) {
                return Ok(Some(workspace));
            }
        }
        Ok(None)
    }

    /// Syncs a depot folder, telling `on_file` each file's size and the total. `force` also fetches what Perforce
    /// believes is there.
    pub fn sync(
        &self,
        workspace: &str,
        source: &Location,
        force: bool,
        control: &Control,
        mut on_file: impl FnMut(u64, Option<u64>),
    ) -> Result<(), ProviderError> {
        let everything = format!("{}{}", source.child_as_written("...").path(), source.suffix());
        let mut sync = |parallel: Option<&str>| {
            let words: Vec<_> =
                [Some("sync"), force.then_some("-f"), parallel, Some(&everything)].into_iter().flatten().collect();
            self.run(
                Call { words: &words, workspace: Some(workspace), may_be_silent: true, ..Call::default() },
                control,
                &mut |record| {
                    record.number("fileSize").inspect(|size| on_file(*size, record.number("totalFileSize")));
                    ControlFlow::Continue(())
                },
            )
        };
        match sync(Some("--parallel=threads=4")) {
            Err(ProviderError::Perforce(PerforceError::Other(message)))
                if message.to_lowercase().contains("parallel") =>
            {
                sync(None)
            }
            result => result,
        }
    }

    fn same_path(&self, ours: &Path, theirs: &str) -> bool {
        let [ours, theirs] =
            [ours, Path::new(theirs)].map(|path| files::normalize(path).to_string_lossy().into_owned());
        if self.machine.os == turnkey_host::Os::Linux {
            ours == theirs
        } else {
            text::same_ignoring_case(&ours, &theirs)
        }
    }
}
