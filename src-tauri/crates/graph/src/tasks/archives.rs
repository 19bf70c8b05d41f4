//! `Zip` and `Unzip`. An archive appears only when it is whole, and is checked whole before any file of it is placed.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use turnkey_host::{Control, Job, Os, files};
use turnkey_store::{Format, Scratch, StoreError, Tree, ZipWriter};

use super::{Attributes, Outcome, TaskError, transfer};
use crate::{
    pattern::relative,
    run::{Files, NodeRun},
};

pub(super) fn zip(node: &mut NodeRun<'_>, task: &Attributes<'_>) -> Outcome {
    let (folder, archive) = (task.path("FromDir"), task.path("ZipFile"));
    if !folder.is_dir() {
        return Err(TaskError::BadFile { file: folder, what: "a folder" });
    }
    let entry = |file: PathBuf| {
        let outside = || {
            TaskError::impossible(
                format!("{} is not below {}", file.display(), folder.display()),
                "Files must lie below FromDir",
            )
        };
        Ok((relative(&file, &folder).ok_or_else(outside)?, file))
    };
    let files = node.files(&folder, task.task.attribute("Files").unwrap_or("..."))?;
    let entries = files.into_iter().filter(|file| *file != archive).map(entry).collect::<Outcome<_>>()?;
    let executables = node.files(&folder, task.text("ExecutableFiles"))?;
    write_zip(&archive, &entries, &|file| executables.contains(file), node.run.control)?;
    node.note(format!("Zipped {} into {}", transfer::counted(entries.len()), archive.display()));
    match task.flag("SkipDefaultTag", false) {
        true => node.add_to_tags(task.text("Tag"), &[archive].into()),
        false => node.produce(task.text("Tag"), &[archive].into()),
    }
}

/// `entries` are files by their names in the zip.
pub(crate) fn write_zip(
    archive: &Path,
    entries: &BTreeMap<String, PathBuf>,
    is_executable: &dyn Fn(&Path) -> bool,
    control: &Control,
) -> Outcome {
    files::replace_with(archive, |draft| {
        let mut writer = ZipWriter::create(draft)?;
        entries.iter().try_for_each(|(name, file)| writer.add_file(name, file, is_executable(file), control))?;
        writer.finish()
    })
    .map_err(|error: StoreError| error.into())
}

pub(super) fn unzip(node: &mut NodeRun<'_>, task: &Attributes<'_>) -> Outcome {
    let (folder, job) = (task.path("ToDir"), Job::silent(node.run.control.clone()));
    for archive in node.files(task.root, task.text("ZipFile"))? {
        let unpack = |tree: &Tree, job: &Job| turnkey_store::unpack(&archive, Format::Zip, tree, job);
        let files = unpack_into(&folder, task.flag("OverwriteFiles", true), &job, unpack)
            .map_err(|it| it.in_archive(&archive))?;
        node.note(format!("Unzipped {} from {}", transfer::counted(files.len()), archive.display()));
        node.produce(task.text("Tag"), &files)?;
    }
    Ok(())
}

/// Lets `unpack` fill a tree in scratch, then moves its files in among those that `folder` has.
pub(crate) fn unpack_into(
    folder: &Path,
    overwrites: bool,
    job: &Job,
    unpack: impl FnOnce(&Tree, &Job) -> Result<(), StoreError>,
) -> Outcome<Files> {
    Scratch::sweep(folder);
    let scratch = Scratch::beside(&folder.join("content"))?;
    let tree = Tree::create(scratch.path("content"), Os::CURRENT)?;
    unpack(&tree, job)?;
    let (content, mut placed) = (tree.finish()?, Files::new());
    let moves =
        content.files().iter().map(|record| (record, crate::setting::resolve(folder, &format!("./{}", record.path))));
    let moves: Vec<_> = moves.filter(|(_, to)| overwrites || to.symlink_metadata().is_err()).collect();
    // A link that an earlier archive left could lead a later one out of the folder.
    let real = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let leaves = |to: &Path| {
        to.ancestors().skip(1).find_map(|it| it.canonicalize().ok()).is_some_and(|it| !it.starts_with(&real))
    };
    if let Some((record, _)) = moves.iter().find(|(_, to)| leaves(to)) {
        return Err(StoreError::EscapingPath(record.path.clone()).into());
    }
    for (record, to) in moves {
        transfer::move_file(&content.root().join(&record.path), &to)?;
        placed.extend(to.is_file().then_some(to));
    }
    Ok(placed)
}
