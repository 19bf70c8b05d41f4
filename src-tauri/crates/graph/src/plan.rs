//! The part of a graph that was asked for, in the order that it runs. Making a plan changes nothing.

use std::{collections::HashSet, sync::Arc};

use serde::Deserialize;
use ts_rs::TS;
use turnkey_host::{Diagnostic, Severity, text};

use crate::{
    Graph, GraphError,
    model::{Container, NodeId},
};

#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(default, rename_all = "camelCase")]
#[ts(rename = "GraphChoice")]
pub struct Choice {
    /// Nodes, aggregates, agents or tags; none for everything.
    pub targets: Vec<String>,
    /// Runs this node alone, from what earlier runs stored.
    pub single_node: Option<String>,
    /// The triggers whose nodes are released.
    pub triggers: Vec<String>,
    /// The triggers that are taken away, which leaves their nodes behind whatever trigger is around them.
    pub skipped_triggers: Vec<String>,
    pub skips_all_triggers: bool,
}

#[derive(Clone)]
pub struct Plan {
    pub graph: Arc<Graph>,
    pub(crate) targets: Vec<NodeId>,
    /// The targets and their dependencies: agents in the order that they were declared, then each one's nodes.
    pub(crate) nodes: Vec<NodeId>,
    /// For each node of the graph, the trigger that it, or a node that it requires, waits for.
    pub(crate) held_by: Vec<Option<usize>>,
    pub(crate) single: Option<NodeId>,
}

/// Why one node waits for another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Wait {
    Requires,
    After,
    Optional,
}

impl Plan {
    pub fn new(graph: Arc<Graph>, choice: &Choice) -> Result<Self, GraphError> {
        if graph.has_errors() {
            return Err(GraphError::Script(graph.diagnostics.clone()));
        }
        let mut targets = Vec::from_iter((0..graph.nodes.len()).filter(|_| choice.targets.is_empty()));
        for name in &choice.targets {
            targets.extend(graph.nodes_named(name).ok_or_else(|| graph.unknown("target", name))?);
        }
        let mut plan =
            Self { held_by: held_by(&graph, choice)?, targets: Vec::new(), nodes: Vec::new(), single: None, graph };
        plan.aim_at(targets);
        if let Some(name) = &choice.single_node {
            let node = plan.graph.node_named(name)?;
            if let Some(trigger) = plan.held_by[node].map(|trigger| plan.graph.triggers[trigger].name.clone()) {
                return Err(GraphError::Held { node: name.clone(), trigger });
            }
            if !plan.nodes.contains(&node) {
                return Err(GraphError::NotInTarget(name.clone()));
            }
            plan.single = Some(node);
        }
        Ok(plan)
    }

    pub(crate) fn aim_at(&mut self, targets: Vec<NodeId>) {
        self.nodes = self.graph.closure(&targets, |_| true);
        self.nodes.sort_by_key(|node| self.graph.nodes[*node].agent);
        self.targets = targets;
    }

    /// The nodes that a run would start.
    pub(crate) fn runnable(&self) -> Vec<NodeId> {
        let is_meant =
            |node: &NodeId| self.held_by[*node].is_none() && self.single.is_none_or(|single| single == *node);
        self.nodes.iter().copied().filter(is_meant).collect()
    }

    /// For each node of the graph, whether it is among `nodes`.
    pub(crate) fn membership(&self, nodes: &[NodeId]) -> Vec<bool> {
        let mut is_member = vec![false; self.graph.nodes.len()];
        nodes.iter().for_each(|node| is_member[*node] = true);
        is_member
    }

    /// The members that `node` waits for, each once. An order that leads through other nodes is kept.
    pub(crate) fn waits_of(&self, node: NodeId, is_member: &[bool]) -> Vec<(NodeId, Wait)> {
        let direct = |node: NodeId| {
            let node = &self.graph.nodes[node];
            let imports =
                node.imports.iter().map(|it| (it.node, if it.is_optional { Wait::Optional } else { Wait::Requires }));
            imports.chain(node.after.iter().map(|other| (*other, Wait::After)))
        };
        let (mut waits, mut pending, mut passed) = (Vec::new(), Vec::from_iter(direct(node)), HashSet::new());
        while let Some((other, wait)) = pending.pop() {
            if is_member[other] {
                waits.push((other, wait));
            } else if passed.insert((other, wait)) {
                pending.extend(direct(other).map(|(further, next)| (further, wait.max(next))));
            }
        }
        waits.sort_unstable();
        waits.dedup_by_key(|(other, _)| *other);
        waits
    }

    /// The script's `Trace`, `Warning` and `Error` messages that apply. A listing has only those that ask for it.
    pub fn messages(&self, is_listing: bool) -> Vec<Diagnostic> {
        let (graph, nodes) = (&self.graph, self.nodes.iter().copied().filter(|node| self.held_by[*node].is_none()));
        let containers = nodes.flat_map(|node| [Container::Node(node), Container::Agent(graph.nodes[node].agent)]);
        let surviving: HashSet<_> = containers.chain([Container::Script]).collect();
        let running: HashSet<_> = self.runnable().into_iter().collect();
        let is_running =
            |name: &String| graph.nodes_named(name).is_some_and(|nodes| nodes.iter().any(|it| running.contains(it)));
        let applying = graph.messages.iter().filter(|message| {
            let asks_for_it =
                || message.on_execution && (message.on_nodes.is_empty() || message.on_nodes.iter().any(is_running));
            surviving.contains(&message.container) && (!is_listing && self.single.is_none() || asks_for_it())
        });
        applying.map(|message| graph.redactor.diagnostic(message.diagnostic.clone())).collect()
    }

    /// Fails if an `Error` element applies.
    pub fn check_messages(&self) -> Result<(), GraphError> {
        let errors: Vec<_> = self.messages(false).into_iter().filter(|it| it.severity == Severity::Error).collect();
        if errors.is_empty() { Ok(()) } else { Err(GraphError::Script(errors)) }
    }

    /// What stops a run before it starts: that, and each task that cannot be run as it is written.
    pub fn check(&self) -> Result<(), GraphError> {
        self.check_messages()?;
        let (mut faults, mut seen) = (Vec::new(), HashSet::new());
        for task in self.runnable().into_iter().flat_map(|node| &self.graph.nodes[node].tasks) {
            let fault = crate::tasks::fault_in(task, &self.graph.setting.root)
                .map(|fault| self.graph.redactor.diagnostic(task.place.mark(fault)));
            faults.extend(fault.filter(|fault| seen.len() < crate::limits::DIAGNOSTICS && seen.insert(fault.clone())));
        }
        if faults.is_empty() { Ok(()) } else { Err(GraphError::Script(faults)) }
    }
}

impl Graph {
    pub(crate) fn node_named(&self, name: &str) -> Result<NodeId, GraphError> {
        match self.names.get(&name.to_lowercase()) {
            Some(crate::model::Named::Node(node)) => Ok(*node),
            _ => Err(self.unknown("node", name)),
        }
    }

    fn unknown(&self, kind: &'static str, name: &str) -> GraphError {
        GraphError::Unknown { kind, name: name.to_owned(), nearest: self.nearest_name(name).filter(|it| it != name) }
    }

    /// `Outer.Inner`, as UE4 names a nested trigger.
    pub(crate) fn trigger_path(&self, trigger: usize) -> String {
        let chain = std::iter::successors(Some(trigger), |trigger| self.triggers[*trigger].parent);
        chain
            .map(|trigger| self.triggers[trigger].name.clone())
            .reduce(|inner, outer| format!("{outer}.{inner}"))
            .unwrap_or_default()
    }

    fn triggers_named(&self, names: &[String]) -> Result<HashSet<usize>, GraphError> {
        let mut found = HashSet::new();
        for name in names {
            let is_named = |trigger: &usize| {
                [&self.triggers[*trigger].name, &self.trigger_path(*trigger)]
                    .iter()
                    .any(|it| text::same_ignoring_case(it, name))
            };
            let named: Vec<_> = (0..self.triggers.len()).filter(is_named).collect();
            // The flags do nothing in UE5, so one that is left over from UE4 must not fail a script with no triggers.
            if named.is_empty() && !self.triggers.is_empty() {
                let nearest = text::nearest(name, self.triggers.iter().map(|it| it.name.as_str())).map(str::to_owned);
                return Err(GraphError::Unknown { kind: "trigger", name: name.clone(), nearest });
            }
            found.extend(named);
        }
        Ok(found)
    }
}

fn held_by(graph: &Graph, choice: &Choice) -> Result<Vec<Option<usize>>, GraphError> {
    let (released, skipped) =
        (graph.triggers_named(&choice.triggers)?, graph.triggers_named(&choice.skipped_triggers)?);
    let mut held: Vec<Option<usize>> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        let mut around = std::iter::successors(node.trigger, |trigger| graph.triggers[*trigger].parent);
        let gate = around.find(|trigger| !choice.skips_all_triggers && !skipped.contains(trigger));
        let inherited = node.imports.iter().filter(|import| !import.is_optional).find_map(|import| held[import.node]);
        held.push(gate.filter(|trigger| !released.contains(trigger)).or(inherited));
    }
    Ok(held)
}
