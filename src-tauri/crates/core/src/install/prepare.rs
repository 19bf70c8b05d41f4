//! From a package's files to the SDK that is committed: drop a wrapping folder, and run an installer if there is one.

use std::{
    fs,
    path::{Path, PathBuf},
};

use turnkey_host::{Diagnostic, Event, IoContext, PackageType, Phase, text};
use turnkey_manifest::Installer;
use turnkey_platforms::{
    auto_sdk,
    installer::{self, Ending},
};
use turnkey_store::{Content, Scratch};

use super::Run;
use crate::{
    Error, Outlook,
    fetch::{Shape, Staged},
};

impl Run<'_> {
    /// The content to commit, and whether an installer made it.
    pub(super) fn prepare(&self, staged: Staged<'_>, scratch: &Scratch) -> Result<(Content, bool), Error> {
        let Staged { mut content, origin, shape, .. } = staged;
        if self.install.package.package_type == PackageType::AutoSdk {
            return Ok((self.prepare_auto_sdk(content)?, false));
        }
        let (platform, host) = (&self.judge.platform, self.session.machine.os);
        // Found before the wrapper goes, since a manifest may write the path with it or without.
        let mut named = origin.installer.as_ref().map(|named| content.program(&named.path)).transpose()?.flatten();
        // A folder on a share is laid out on purpose; its one subfolder is a wrapper only if the SDK is in that.
        let holds_sdk = |folder: &Path| {
            origin.installer.is_some()
                || platform.recognise(folder).is_some()
                || installer::find(folder, host).is_some()
        };
        if let Some(wrapper) =
            content.wrapper().filter(|name| shape == Shape::Archive || holds_sdk(&content.root().join(name)))
        {
            content.descend(&wrapper)?;
        }
        if let Some(Installer { path, .. }) = origin.installer.as_ref().filter(|_| named.is_none()) {
            named = Some(content.program(path)?.ok_or_else(|| Error::NoInstaller(path.clone()))?);
        }
        let program = match (named, platform.recognise(content.root()), &shape) {
            (Some(named), ..) => Some(named),
            (None, Some(version), _) => return self.require_version(&version).map(|()| (content, false)),
            (None, None, Shape::File(name)) => {
                Some(content.root().join(name)).filter(|file| installer::is_installer(file, host))
            }
            (None, None, _) => installer::find(content.root(), host),
        };
        match program {
            Some(program) => {
                Ok((self.run_installer(&program, origin.installer.as_ref(), scratch.path("installed"))?, true))
            }
            None => Ok((content, false)),
        }
    }

    fn prepare_auto_sdk(&self, mut content: Content) -> Result<Content, Error> {
        let (platform, host) = (&*self.judge.platform, self.session.machine.os);
        let script = auto_sdk::setup_script(host);
        // Where no script marks the top, a lone folder such as `Windows Kits` may well be the content.
        let is_wrapper = |name: &String| {
            let names_version = text::same_ignoring_case(name, &self.install.package.version)
                || self.install.destination.ends_with(name);
            platform.needs_setup_script()
                || names_version
                || installer::find(&content.root().join(name), host).is_some()
        };
        if let Some(wrapper) = content.wrapper().filter(is_wrapper) {
            content.descend(&wrapper)?;
        }
        content.also_spell(script)?;
        if !auto_sdk::is_complete(platform, content.root(), host) {
            return Err(Error::NoSetupScript(script));
        }
        Ok(content)
    }

    fn run_installer(&self, program: &Path, named: Option<&Installer>, folder: PathBuf) -> Result<Content, Error> {
        let machine = self.session.machine_as(Outlook::Activated);
        let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
        fs::create_dir(&folder).doing("create", &folder)?;
        let env = vec![
            ("TURNKEY_PLATFORM".to_owned(), self.judge.platform.name().into()),
            ("TURNKEY_VERSION".to_owned(), self.install.package.version.clone().into()),
            ("TURNKEY_INSTALL_DIR".to_owned(), folder.clone().into()),
            ("TURNKEY_FINAL_DIR".to_owned(), self.install.destination.clone().into()),
        ];
        let fill = |argument: &String| argument.replace(Installer::INSTALL_DIR, &folder.to_string_lossy());
        let arguments: Vec<_> = named.iter().flat_map(|named| &named.arguments).map(fill).collect();
        let invocation =
            installer::invocation(&machine, program, &arguments, env, named.is_some_and(|named| named.elevate));

        self.job.begin(Phase::Installer);
        let mut last_line = None;
        let code = machine.run_lines(&invocation, &self.job.control, |line| {
            last_line = Some(line.to_owned());
            self.job.send(Event::Output { line: line.to_owned() });
        })?;
        match installer::ending(code) {
            Ending::Done => {}
            Ending::RestartNeeded => self
                .job
                .warn(Diagnostic::warning("restart-needed", format!("{name} asks for a restart of this machine"))),
            Ending::Declined => return Err(Error::InstallerDeclined(name)),
            Ending::Failed => return Err(Error::InstallerFailed { name, code, last_line }),
        }
        let platform = &self.judge.platform;
        let mut content = turnkey_store::survey(folder, machine.os, &self.job.control)?;
        if let Some(wrapper) = content.wrapper().filter(|name| platform.recognise(&content.root().join(name)).is_some())
        {
            content = turnkey_store::survey(content.root().join(wrapper), machine.os, &self.job.control)?;
        }
        Ok(content)
    }
}
