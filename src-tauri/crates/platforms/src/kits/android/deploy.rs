//! Putting a game on an Android device: the app first, so that a refusal changes nothing, and then its data.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use turnkey_host::{IoContext, Job, files, text::single_quoted};
use turnkey_packs::{ApkSet, DeviceSpec, PackError, apk::Apk};
use turnkey_store::{Tree, ZipFile};

use super::{install_failure, tools::Adb};
use crate::kits::{Bench, Device, GameBuild, KitError, Payload, step};

/// The kinds of file, the best first.
const ENDINGS: [&str; 3] = ["apks", "apk", "aab"];

enum Build {
    /// One for each processor that the game was packaged for.
    Apks(Vec<(PathBuf, Apk)>),
    Set {
        set: ApkSet,
        file: PathBuf,
        folder: String,
        scratch: PathBuf,
        unpacked: std::sync::Mutex<HashMap<String, PathBuf>>,
    },
}

pub(super) fn open(payload: &Payload<'_>) -> Result<Box<dyn GameBuild>, KitError> {
    let refuse = |reason| KitError::NotABuild { name: payload.name.to_owned(), reason };
    let walk =
        walkdir::WalkDir::new(payload.path).max_depth(3).follow_links(true).sort_by_file_name().into_iter().flatten();
    // The engine's file server is an app of its own, and macOS leaves a shadow of every file.
    let is_game = |name: &str| payload.path.is_file() || !name.starts_with("AFS_") && !name.starts_with("._");
    let all: Vec<_> = walk
        .filter(|it| it.file_type().is_file() && is_game(&it.file_name().to_string_lossy()))
        .map(|it| it.into_path())
        .collect();
    let of_kind = |ending| {
        all.iter()
            .filter(|file| file.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending)))
            .cloned()
            .collect::<Vec<_>>()
    };
    // A fetched file is gone by the time that its command is run, so that names it as it was published.
    let shown = |file: &Path| {
        if payload.scratch.parent().is_some_and(|it| file.starts_with(it)) {
            file.file_name().unwrap_or_default().into()
        } else {
            file.to_owned()
        }
    };
    let [sets, apks, bundles] = ENDINGS.map(of_kind);
    match (sets.as_slice(), bundles.first()) {
        ([file], _) => {
            let set = ApkSet::read(&ZipFile::open(file)?, payload.name)?;
            let folder = set.local_testing_folder().ok_or_else(|| PackError::NotForLocalTesting(shown(file)))?;
            Ok(Box::new(Build::Set {
                set,
                folder,
                file: file.clone(),
                scratch: payload.scratch.clone(),
                unpacked: Default::default(),
            }))
        }
        ([_, ..], _) => Err(refuse("it holds several .apks files")),
        // The universal APK beside a bundle has none of its fast-follow and on-demand packs.
        ([], Some(bundle)) => Err(PackError::Bundle(shown(bundle)).into()),
        ([], None) if apks.is_empty() => Err(refuse("it is no .apk or .apks, and holds none")),
        ([], None) => Ok(Box::new(Build::Apks(
            apks.into_iter().map(|file| Apk::read(&file).map(|apk| (file, apk))).collect::<Result<_, _>>()?,
        ))),
    }
}

impl GameBuild for Build {
    fn deploy(&self, bench: &Bench<'_>, device: &Device, allows_downgrade: bool, job: &Job) -> Result<(), KitError> {
        let transfer = Transfer { adb: Adb { bench, serial: &device.id }, job, allows_downgrade };
        step(job, "Choosing what suits the device", 0);
        let spec = describe(transfer.adb, matches!(self, Self::Set { .. }))?;
        match self {
            Self::Apks(apks) => {
                let (file, apk) = choose(apks, &spec)?;
                transfer.install(std::slice::from_ref(file), apk.identity.as_ref().map(|(package, _)| &**package))?;
                let names = files::names_in(file.parent().unwrap_or(file));
                let obbs = apk.obbs(&names);
                let files: Vec<_> = obbs.iter().map(|(name, _)| file.with_file_name(name)).collect();
                obbs.first().map_or(Ok(()), |(_, package)| {
                    transfer.data(&files, &format!("/sdcard/Android/obb/{package}"), false)
                })
            }
            Self::Set { set, file, folder, scratch, unpacked } => {
                let splits = set.splits_for(&spec)?;
                // Each split is unpacked and checked once, for all the devices that take it.
                let mut unpacked = turnkey_host::locked(unpacked);
                let mut lacking: Vec<_> = splits
                    .installed
                    .iter()
                    .chain(&splits.pushed)
                    .filter(|it| !unpacked.contains_key(*it))
                    .cloned()
                    .collect();
                lacking.sort();
                lacking.dedup();
                let (zip, tree) = (ZipFile::open(file)?, Tree::create(scratch.clone(), bench.machine.os)?);
                turnkey_store::require_space(scratch, zip.stored_size_of(&lacking))?;
                if !zip.extract(&lacking, &tree, job)? {
                    return Err(KitError::NotABuild {
                        name: file.display().to_string(),
                        reason: "a split has a name that no file can have",
                    });
                }
                unpacked.extend(lacking.into_iter().map(|name| (name.clone(), files::normalize(&scratch.join(name)))));
                let [installed, pushed] = [splits.installed, splits.pushed]
                    .map(|names| names.iter().filter_map(|it| unpacked.get(it).cloned()).collect::<Vec<_>>());
                drop(unpacked);
                transfer.install(&installed, Some(set.package()))?;
                transfer.data(&pushed, folder, true)
            }
        }
    }
}

/// The APK for the processor that the device prefers; a device that names none is left to say no itself.
fn choose<'a>(apks: &'a [(PathBuf, Apk)], device: &DeviceSpec) -> Result<&'a (PathBuf, Apk), KitError> {
    let rank = |apk: &Apk| {
        let fits_any = apk.abis.is_empty() || device.abis.is_empty();
        device.abis.iter().position(|abi| apk.abis.contains(abi)).or(fits_any.then_some(usize::MAX))
    };
    let best = apks.iter().filter_map(|(_, apk)| rank(apk)).min();
    match apks.iter().filter(|(_, apk)| best.is_some() && rank(apk) == best).collect::<Vec<_>>().as_slice() {
        [only] => Ok(only),
        [] => {
            let needed = apks.iter().flat_map(|(_, apk)| apk.abis.clone()).collect::<Vec<_>>().join(" or ");
            Err(PackError::NoMatch { what: "processor", found: device.abis.join(", "), needed }.into())
        }
        several => Err(KitError::SeveralBuilds(
            several
                .iter()
                .map(|(file, _)| file.file_name().unwrap_or_default().to_string_lossy().into_owned())
                .collect(),
        )),
    }
}

fn describe(adb: Adb<'_>, asks_graphics: bool) -> Result<DeviceSpec, KitError> {
    let all = adb.properties()?;
    let first = |keys: &[&str]| {
        let ask =
            |key: &&str| all.get(*key).cloned().or_else(|| Some(adb.shell(&["getprop", key]).ok()?.trim().to_owned()));
        keys.iter().filter_map(ask).find(|value| !value.is_empty()).unwrap_or_default()
    };
    let graphics = asks_graphics.then(|| adb.shell(&["dumpsys", "SurfaceFlinger"]).ok()).flatten().unwrap_or_default();
    let locale = first(&["persist.sys.locale", "ro.product.locale", "ro.product.locale.language"]);
    Ok(DeviceSpec {
        sdk: first(&["ro.build.version.sdk"]).parse().unwrap_or(0),
        abis: turnkey_host::text::comma_list(&first(&["ro.product.cpu.abilist", "ro.product.cpu.abi"]))
            .map(str::to_owned)
            .collect(),
        density: first(&["ro.sf.lcd_density", "qemu.sf.lcd_density"]).parse().ok(),
        languages: locale
            .split(['-', '_'])
            .take(1)
            .filter(|language| !language.is_empty())
            .map(str::to_owned)
            .collect(),
        gl_extensions: graphics.split_whitespace().filter(|word| word.starts_with("GL_")).map(str::to_owned).collect(),
    })
}

struct Transfer<'a> {
    adb: Adb<'a>,
    job: &'a Job,
    allows_downgrade: bool,
}

impl Transfer<'_> {
    /// `install-multiple` takes one file too, and commits all or none. The app's data is kept.
    fn install(&self, apks: &[PathBuf], package: Option<&str>) -> Result<(), KitError> {
        step(self.job, "Installing the app", 10);
        let command = self
            .adb
            .invocation(&["install-multiple", "-r", "-t"])?
            .args(self.allows_downgrade.then_some("-d"))
            .args(apks);
        let (code, said) = self.adb.bench.transfer(self.job, command, size_of(apks)?)?;
        // Old versions of adb exit with 0 whatever the device said.
        if code == 0 && !said.contains("Failure") {
            return Ok(());
        }
        Err(KitError::InstallRefused(install_failure::explain(&said, self.adb.serial, package).into()))
    }

    /// Puts `files`, flat, into `folder`; with `empties`, nothing else stays there.
    fn data(&self, files: &[PathBuf], folder: &str, empties: bool) -> Result<(), KitError> {
        let (quoted, bytes) = (single_quoted(folder), size_of(files)?);
        let empty = || if empties { self.shell(&format!("rm -rf {quoted}")) } else { Ok(()) };
        let placed = empty().and_then(|()| self.push(files, folder, bytes)).or_else(|refusal| {
            // Some devices refuse adb's writes below /sdcard/Android, and allow the shell's.
            self.job.control.checkpoint()?;
            let KitError::ToolFailed { .. } = refusal else { return Err(refusal) };
            let detour = format!("/data/local/tmp/turnkey-{}", turnkey_store::short_hash(folder));
            let _ = self.shell(&format!("rm -rf {detour}"));
            let moved = self.push(files, &detour, bytes).and_then(|()| {
                empty()?;
                self.shell(&format!("mkdir -p {quoted}"))?;
                files.iter().try_for_each(|file| {
                    self.shell(&format!("mv {} {quoted}/", single_quoted(&on_device(&detour, file))))
                })
            });
            let _ = self.shell(&format!("rm -rf {detour}"));
            moved
        });
        // From Android 12 on, the app cannot otherwise enter a folder that the shell made. Not every device allows it.
        let _ = self.shell(&format!("chmod 775 {quoted}"));
        placed.map_err(|error| match error {
            KitError::ToolFailed { said, .. } => KitError::DataNotCopied { folder: folder.to_owned(), said },
            other => other,
        })
    }

    fn push(&self, files: &[PathBuf], folder: &str, all_bytes: u64) -> Result<(), KitError> {
        // adb makes the folder too, where it may.
        let (_, mut done) = (self.shell(&format!("mkdir -p {}", single_quoted(folder))), 0);
        for file in files {
            let (name, bytes) =
                (file.file_name().unwrap_or_default().to_string_lossy(), size_of(std::slice::from_ref(file))?);
            step(self.job, &format!("Copying {name}"), 40 + (60.0 * done as f64 / all_bytes.max(1) as f64) as u8);
            let command = self.adb.invocation(&["push"])?.args([file.as_os_str(), on_device(folder, file).as_ref()]);
            match self.adb.bench.transfer(self.job, command, bytes)? {
                (0, _) => done += bytes,
                (_, said) => return Err(KitError::ToolFailed { tool: "adb".to_owned(), said }),
            }
        }
        Ok(())
    }

    /// For commands that print only when they fail, since many devices pass on no exit code.
    fn shell(&self, line: &str) -> Result<(), KitError> {
        match self.adb.bench.transfer(self.job, self.adb.invocation(&["shell", line])?, 0)? {
            (0, said) if said.is_empty() => Ok(()),
            (_, said) => Err(KitError::ToolFailed { tool: "adb".to_owned(), said }),
        }
    }
}

fn on_device(folder: &str, file: &Path) -> String {
    format!("{folder}/{}", file.file_name().unwrap_or_default().to_string_lossy())
}

fn size_of(files: &[PathBuf]) -> Result<u64, KitError> {
    files.iter().map(|file| Ok(file.metadata().doing("read", file)?.len())).sum()
}
