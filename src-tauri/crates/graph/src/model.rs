//! A script after its one top-down pass: no properties, loops or conditions are left.
//!
//! A reference always points at an earlier node, so ids are an order in which nodes can run. Only direct references are
//! kept, since the indirect ones of a long chain would grow with its square.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Location, Severity, secret::Redactor};

use crate::Setting;

pub(crate) type NodeId = usize;

pub struct Graph {
    pub setting: Setting,
    pub script: PathBuf,
    pub options: Vec<ScriptOption>,
    /// A graph with an error among these can be shown, but not planned.
    pub diagnostics: Vec<Diagnostic>,
    /// Knows the values of the options and variables whose names call them secrets.
    pub redactor: Redactor,
    pub(crate) agents: Vec<Agent>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) triggers: Vec<Trigger>,
    pub(crate) aggregates: Vec<Group>,
    pub(crate) reports: Vec<Group>,
    pub(crate) badges: Vec<Badge>,
    pub(crate) labels: Vec<Label>,
    pub(crate) artifacts: Vec<Artifact>,
    pub(crate) messages: Vec<Message>,
    /// Nodes, aggregates and reports, by their names in lower case.
    pub(crate) names: HashMap<String, Named>,
    pub(crate) agent_names: HashMap<String, usize>,
    /// By lower-case name, with its `#`.
    pub(crate) tags: HashMap<String, Output>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ScriptOption {
    pub name: String,
    pub description: String,
    pub default_value: String,
    pub value: String,
    pub restrict: Option<String>,
    /// Its value is masked here.
    pub secret: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Place {
    pub file: Arc<Path>,
    pub line: u32,
}

impl Place {
    pub fn mark(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at(Location::from_path(&self.file), self.line)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Named {
    Node(NodeId),
    Aggregate(usize),
    Report(usize),
}

pub(crate) struct Agent {
    pub name: String,
    pub types: Vec<String>,
    pub nodes: Vec<NodeId>,
}

pub(crate) struct Trigger {
    pub name: String,
    pub parent: Option<usize>,
}

/// One tag of one node; 0 is the node's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Output {
    pub node: NodeId,
    pub tag: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Import {
    pub node: NodeId,
    /// `None` for all of the node's outputs, and its inputs too.
    pub tag: Option<usize>,
    pub is_optional: bool,
}

#[derive(Default)]
pub(crate) struct Node {
    pub name: String,
    pub agent: usize,
    pub trigger: Option<usize>,
    pub imports: Vec<Import>,
    pub after: Vec<NodeId>,
    pub tags: Vec<String>,
    pub tasks: Vec<Task>,
    pub tokens: Vec<PathBuf>,
    pub ignore_modified: Vec<String>,
    pub run_early: bool,
    pub allow_retry: bool,
    pub notify_on_warnings: bool,
    pub notify_users: Vec<String>,
    pub notify_submitters: Vec<String>,
    pub annotations: Vec<(String, String)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub place: Place,
}

impl Task {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }
}

/// An aggregate or a report.
pub(crate) struct Group {
    pub name: String,
    pub nodes: Vec<NodeId>,
    pub notify: Vec<String>,
}

pub(crate) struct Badge {
    pub name: String,
    pub project: String,
    pub change: u64,
    pub nodes: Vec<NodeId>,
}

pub(crate) struct Label {
    /// Those that name no nodes, as they were written.
    pub attributes: Vec<(&'static str, String)>,
    pub required: Vec<NodeId>,
    pub included: Vec<NodeId>,
    pub excluded: Vec<NodeId>,
}

pub(crate) struct Artifact {
    pub name: String,
    pub attributes: Vec<(&'static str, String)>,
    pub output: Output,
}

/// A `Trace`, `Warning` or `Error`.
pub(crate) struct Message {
    pub diagnostic: Diagnostic,
    pub container: Container,
    pub on_execution: bool,
    pub on_nodes: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Container {
    Script,
    Agent(usize),
    Node(NodeId),
}

impl Graph {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The nodes that a node's, aggregate's or agent's name, or a tag, stands for.
    pub(crate) fn nodes_named(&self, name: &str) -> Option<Vec<NodeId>> {
        let key = name.to_lowercase();
        match self.names.get(&key) {
            Some(Named::Node(node)) => Some(vec![*node]),
            Some(Named::Aggregate(index)) => Some(self.aggregates[*index].nodes.clone()),
            _ => {
                let of_agent = || self.agent_names.get(&key).map(|agent| self.agents[*agent].nodes.clone());
                self.tags.get(&key).map(|output| vec![output.node]).or_else(of_agent)
            }
        }
    }

    /// What a mistyped reference could have meant.
    pub(crate) fn nearest_name(&self, name: &str) -> Option<String> {
        let nodes = self.nodes.iter().flat_map(|node| node.tags.iter().chain([&node.name]));
        let others = self.aggregates.iter().map(|group| &group.name).chain(self.agents.iter().map(|agent| &agent.name));
        let known = nodes.chain(others).filter(|known| known.starts_with('#') == name.starts_with('#'));
        turnkey_host::text::nearest(name, known.take(2000).map(String::as_str)).map(str::to_owned)
    }

    /// `start` and all that it depends on through the imports that `follows` lets pass, in order.
    pub(crate) fn closure(&self, start: &[NodeId], follows: impl Fn(&Import) -> bool) -> Vec<NodeId> {
        let (mut seen, mut pending) = (std::collections::HashSet::new(), start.to_vec());
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(self.nodes[node].imports.iter().filter(|it| follows(it)).map(|import| import.node));
            }
        }
        let mut nodes = Vec::from_iter(seen);
        nodes.sort_unstable();
        nodes
    }

    pub(crate) fn names_of(&self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<String> {
        nodes.into_iter().map(|node| self.nodes[node].name.clone()).collect()
    }

    pub(crate) fn tag_name(&self, output: Output) -> &str {
        &self.nodes[output.node].tags[output.tag]
    }
}

/// A task's list: quotes protect nothing.
pub(crate) fn task_list(text: &str) -> impl Iterator<Item = &str> {
    text.split(';').map(str::trim).filter(|item| !item.is_empty())
}
