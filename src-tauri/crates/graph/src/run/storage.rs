//! What completed nodes leave behind: a record here, and in the shared storage a copy of what other agents will need.
//!
//! A record is written last, so a node that was killed has none. A file counts as unchanged while its size and time are.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::{SystemTime, UNIX_EPOCH},
};

use serde::{Deserialize, Serialize};
use turnkey_host::{
    Control, FileError, IoContext, Job, files, locked,
    stored::{self, Stored, StoredError},
};
use turnkey_store::{ZipFile, short_hash};

use crate::{
    Graph, Plan, RunOptions,
    model::{NodeId, Output},
    pattern::relative,
    tasks::{TaskError, archives},
};

const ENDING: &str = ".node.json";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Record {
    node: String,
    /// Tells this completion from any other of the same node.
    run: String,
    /// The completions that it was built from, by node.
    inputs: BTreeMap<String, String>,
    tags: BTreeMap<String, Vec<Stamp>>,
}

impl Stored for Record {
    const FORMAT: u32 = 1;
    const NAME: &str = "record of a node";
    const CURE: &str = "delete it, and run that node again";
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    /// From the root, if it is below that.
    path: PathBuf,
    size: u64,
    /// In microseconds, which JSON's numbers can hold.
    modified: u64,
}

pub(crate) struct Storage<'a> {
    graph: &'a Graph,
    pub folder: PathBuf,
    shared: Option<&'a Path>,
    publishes: bool,
    known: Mutex<HashMap<NodeId, Arc<Record>>>,
}

impl<'a> Storage<'a> {
    pub fn new(graph: &'a Graph, options: &'a RunOptions) -> Self {
        Self {
            folder: options.records.clone().unwrap_or_else(|| graph.setting.path("Engine/Saved/BuildGraph")),
            shared: options.shared_storage.as_deref(),
            publishes: options.writes_to_shared_storage || graph.setting.is_build_machine,
            known: Mutex::default(),
            graph,
        }
    }

    /// A node's name as a file's.
    pub fn key(&self, node: NodeId) -> String {
        let name = self.graph.nodes[node].name.to_lowercase();
        let plain: String = name.chars().take(40).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        format!("{plain}-{}", &short_hash(&name)[..12])
    }

    fn record_in(&self, folder: &Path, node: NodeId) -> PathBuf {
        folder.join(self.key(node) + ENDING)
    }

    fn archive_in(&self, folder: &Path, node: NodeId, record: &Record) -> PathBuf {
        folder.join(format!("{}-{}.zip", self.key(node), short_hash(&record.run)))
    }

    pub fn forget_all(&self) -> Result<(), FileError> {
        let names = files::names_in(&self.folder);
        names.iter().filter(|name| name.ends_with(ENDING)).try_for_each(|name| remove(&self.folder.join(name)))
    }

    pub fn forget(&self, node: NodeId) -> Result<(), FileError> {
        locked(&self.known).remove(&node);
        remove(&self.record_in(&self.folder, node))?;
        self.shared.filter(|_| self.publishes).map_or(Ok(()), |shared| remove(&self.record_in(shared, node)))
    }

    /// A damaged one only means that the node runs again.
    fn local(&self, node: NodeId) -> Result<Option<Record>, StoredError> {
        match stored::read(&self.record_in(&self.folder, node)) {
            Err(StoredError::Damaged { .. }) => Ok(None),
            read => read,
        }
    }

    fn published(&self, node: NodeId) -> Result<Option<Record>, StoredError> {
        self.shared.map_or(Ok(None), |shared| stored::read(&self.record_in(shared, node)))
    }

    /// The plan's nodes that need not run again: their outputs are as they left them, and so are their inputs.
    pub fn completed(&self, plan: &Plan, counts_local: bool) -> Result<HashMap<NodeId, Record>, StoredError> {
        let mut complete: HashMap<NodeId, Record> = HashMap::new();
        for &id in &plan.nodes {
            let (node, local) = (&self.graph.nodes[id], counts_local.then(|| self.local(id)).transpose()?.flatten());
            let is_whole = |record: &Record| {
                node.tags
                    .iter()
                    .all(|tag| record.tags.get(tag).is_some_and(|stamps| self.changed(stamps).next().is_none()))
            };
            let has_its_inputs = |record: &Record| {
                node.imports.iter().all(|import| {
                    let now = complete.get(&import.node).map(|input| &input.run);
                    now.is_some() && now == record.inputs.get(&self.graph.nodes[import.node].name)
                })
            };
            let record = self.published(id)?.filter(has_its_inputs).or(local.filter(is_whole).filter(has_its_inputs));
            complete.extend(record.map(|record| (id, record)));
        }
        Ok(complete)
    }

    pub fn path_of(&self, stamp: &Stamp) -> PathBuf {
        files::normalize(&self.graph.setting.root.join(&stamp.path))
    }

    fn stamp(&self, file: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        let modified = metadata.modified().ok()?.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_micros() as u64);
        let root = &self.graph.setting.root;
        let path = relative(file, root).filter(|_| file.starts_with(root)).map_or(file.to_owned(), PathBuf::from);
        Some(Stamp { path, size: metadata.len(), modified })
    }

    /// The files that are gone, or no longer as they were.
    pub fn changed<'s>(&'s self, stamps: &'s [Stamp]) -> impl Iterator<Item = PathBuf> + 's {
        let now = stamps.iter().map(|stamp| (self.path_of(stamp), stamp));
        now.filter(|(file, stamp)| self.stamp(file).as_ref() != Some(stamp)).map(|(file, _)| file)
    }

    /// The files of an earlier node's tag, fetched if another agent made them; `None` if that node has not completed.
    pub fn input(&self, output: Output, control: &Control) -> Result<Option<Vec<Stamp>>, TaskError> {
        // Held throughout, so that two nodes do not fetch the same files at once.
        let (mut known, tag) = (locked(&self.known), self.graph.tag_name(output));
        if let Some(stamps) = known.get(&output.node).and_then(|record| record.tags.get(tag)) {
            return Ok(Some(stamps.clone()));
        }
        let published = self.published(output.node)?;
        // What is here may be left from an earlier job.
        let local = self.local(output.node)?.filter(|local| published.as_ref().is_none_or(|it| it.run == local.run));
        let Some(mut record) = local.or_else(|| Some(Record { tags: BTreeMap::new(), ..published.clone()? })) else {
            return Ok(None);
        };
        let changed = record.tags.get(tag).map(|stamps| self.changed(stamps).next());
        if changed != Some(None) {
            let source = published.as_ref().zip(self.shared).and_then(|(it, shared)| Some((it.tags.get(tag)?, shared)));
            let Some((stamps, shared)) = source else {
                return Err(TaskError::InputLost {
                    tag: tag.to_owned(),
                    node: record.node,
                    changed: changed.flatten(),
                });
            };
            let names: Vec<_> = stamps.iter().map(|stamp| stamp.path.to_string_lossy().into_owned()).collect();
            let archive = self.archive_in(shared, output.node, &record);
            let extract = |tree: &_, job: &_| {
                names
                    .is_empty()
                    .then_some(Ok(true))
                    .unwrap_or_else(|| ZipFile::open(&archive)?.extract(&names, tree, job))
            };
            let files =
                archives::unpack_into(&self.graph.setting.root, true, &Job::silent(control.clone()), |tree, job| {
                    extract(tree, job)?
                        .then_some(())
                        .ok_or_else(|| turnkey_store::StoreError::Damaged(format!("it lacks files of {tag}")))
                });
            let files = files.map_err(|error| error.in_archive(&archive))?;
            record.tags.insert(tag.to_owned(), files.iter().filter_map(|file| self.stamp(file)).collect());
            // Two tags may share a file, which has just been given a new time.
            self.restamp(&mut record, &files.into_iter().collect());
            self.write(&self.folder, output.node, &record)?;
        }
        let stamps = record.tags.get(tag).cloned();
        record.tags.retain(|_, stamps| self.changed(stamps).next().is_none());
        known.insert(output.node, Arc::new(record));
        Ok(stamps)
    }

    /// Takes the changes to `files` as meant, in the records of `nodes`.
    pub fn accept(&self, nodes: &HashSet<NodeId>, files: &HashSet<PathBuf>) -> Result<(), FileError> {
        for (node, record) in locked(&self.known).iter_mut().filter(|(node, _)| nodes.contains(node)) {
            self.restamp(Arc::make_mut(record), files);
            self.write(&self.folder, *node, record)?;
        }
        Ok(())
    }

    fn restamp(&self, record: &mut Record, files: &HashSet<PathBuf>) {
        for stamps in record.tags.values_mut() {
            let now = |stamp: Stamp| {
                if files.contains(&self.path_of(&stamp)) { self.stamp(&self.path_of(&stamp)) } else { Some(stamp) }
            };
            *stamps = stamps.drain(..).filter_map(now).collect();
        }
    }

    /// Marks a node as complete, with the files of each of its tags. `travels` tells which of those other agents read.
    pub fn complete(
        &self,
        id: NodeId,
        outputs: Vec<Vec<PathBuf>>,
        travels: &HashSet<Output>,
        control: &Control,
    ) -> Result<(), TaskError> {
        let node = &self.graph.nodes[id];
        let mut tags = BTreeMap::new();
        for (tag, files) in node.tags.iter().zip(outputs) {
            let stamp =
                |file: PathBuf| self.stamp(&file).ok_or_else(|| TaskError::OutputMissing { tag: tag.clone(), file });
            tags.insert(tag.clone(), files.into_iter().map(stamp).collect::<Result<Vec<_>, _>>()?);
        }
        let run_of =
            |node: NodeId| locked(&self.known).get(&node).map(|record| (record.node.clone(), record.run.clone()));
        let inputs = node.imports.iter().filter_map(|import| run_of(import.node)).collect();
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let record = Record { node: node.name.clone(), run: format!("{now:x}-{:x}", std::process::id()), inputs, tags };
        if let Some(shared) = self.shared.filter(|_| self.publishes) {
            let mut record = record.clone();
            record.tags.retain(|name, _| {
                node.tags
                    .iter()
                    .position(|it| it == name)
                    .is_some_and(|tag| travels.contains(&Output { node: id, tag }))
            });
            self.publish(shared, id, &record, control)?;
        }
        self.write(&self.folder, id, &record)?;
        locked(&self.known).insert(id, Arc::new(record));
        Ok(())
    }

    fn publish(&self, shared: &Path, node: NodeId, record: &Record, control: &Control) -> Result<(), TaskError> {
        let mut entries = BTreeMap::new();
        for (tag, stamp) in record.tags.iter().flat_map(|(tag, stamps)| stamps.iter().map(move |stamp| (tag, stamp))) {
            if stamp.path.has_root() {
                return Err(TaskError::OutsideRoot { tag: tag.clone(), file: stamp.path.clone() });
            }
            entries.insert(stamp.path.to_string_lossy().into_owned(), self.path_of(stamp));
        }
        let (archive, prefix) = (self.archive_in(shared, node, record), self.key(node) + "-");
        for earlier in files::names_in(shared).iter().filter(|name| name.starts_with(&prefix) && name.ends_with(".zip"))
        {
            remove(&shared.join(earlier))?;
        }
        if !entries.is_empty() {
            archives::write_zip(&archive, &entries, &|_| false, control)?;
        }
        Ok(self.write(shared, node, record)?)
    }

    fn write(&self, folder: &Path, node: NodeId, record: &Record) -> Result<(), FileError> {
        let file = self.record_in(folder, node);
        files::replace_with(&file, |draft| {
            stored::to_json(record).and_then(|json| fs::write(draft, json)).doing("write", &file)
        })
    }
}

fn remove(file: &Path) -> Result<(), FileError> {
    fs::remove_file(file).or_else(files::ignore_absent).doing("remove", file)
}
