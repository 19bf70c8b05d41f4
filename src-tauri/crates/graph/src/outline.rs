//! A plan as people and programs see it.

use std::{collections::BTreeMap, path::PathBuf};

use serde::Serialize;
use ts_rs::TS;

use crate::{Plan, ScriptOption, model::NodeId, tasks};

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "GraphOutline")]
pub struct Outline {
    pub script: PathBuf,
    pub root: PathBuf,
    pub options: Vec<ScriptOption>,
    pub agents: Vec<AgentOutline>,
    pub aggregates: Vec<AggregateOutline>,
    pub triggers: Vec<String>,
    pub artifacts: Vec<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct AgentOutline {
    pub name: String,
    pub types: Vec<String>,
    pub nodes: Vec<NodeOutline>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct NodeOutline {
    pub name: String,
    /// Nodes, and only the direct ones.
    pub requires: Vec<String>,
    pub optional_requires: Vec<String>,
    pub after: Vec<String>,
    pub produces: Vec<String>,
    pub tasks: Vec<String>,
    /// Those that Turnkey cannot run.
    pub unknown_tasks: Vec<String>,
    /// The trigger that keeps it from running.
    pub held_by: Option<String>,
    pub notify: Vec<String>,
    pub annotations: BTreeMap<String, String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct AggregateOutline {
    pub name: String,
    pub requires: Vec<String>,
}

impl Plan {
    pub fn outline(&self) -> Outline {
        let (graph, is_in) = (&self.graph, self.membership(&self.nodes));
        let agents = self.nodes.chunk_by(|a, b| graph.nodes[*a].agent == graph.nodes[*b].agent).map(|nodes| {
            let agent = &graph.agents[graph.nodes[nodes[0]].agent];
            let nodes = nodes.iter().map(|node| self.node_outline(*node, &is_in)).collect();
            AgentOutline { name: agent.name.clone(), types: agent.types.clone(), nodes }
        });
        let aggregates = graph.aggregates.iter().filter(|aggregate| aggregate.nodes.iter().all(|node| is_in[*node]));
        let artifacts = graph.artifacts.iter().filter(|artifact| is_in[artifact.output.node]);
        Outline {
            script: graph.script.clone(),
            root: graph.setting.root.clone(),
            options: graph.shown_options(),
            agents: agents.collect(),
            aggregates: aggregates
                .map(|group| AggregateOutline {
                    name: group.name.clone(),
                    requires: graph.names_of(group.nodes.clone()),
                })
                .collect(),
            triggers: (0..graph.triggers.len()).map(|trigger| graph.trigger_path(trigger)).collect(),
            artifacts: artifacts.map(|artifact| artifact.name.clone()).collect(),
        }
    }

    fn node_outline(&self, id: NodeId, is_in: &[bool]) -> NodeOutline {
        let (graph, node) = (&self.graph, &self.graph.nodes[id]);
        let imported = |is_optional| {
            let mut nodes: Vec<_> =
                node.imports.iter().filter(|it| it.is_optional == is_optional).map(|it| it.node).collect();
            nodes.dedup();
            graph.names_of(nodes)
        };
        let names = || node.tasks.iter().map(|task| task.name.clone());
        NodeOutline {
            name: node.name.clone(),
            requires: imported(false),
            optional_requires: imported(true),
            after: graph.names_of(node.after.iter().copied().filter(|other| is_in[*other])),
            produces: node.tags[1..].to_vec(),
            tasks: names().collect(),
            unknown_tasks: names().filter(|name| tasks::find(name).is_none()).collect(),
            held_by: self.held_by[id].map(|trigger| graph.trigger_path(trigger)),
            notify: [&node.notify_users[..], &node.notify_submitters].concat(),
            annotations: node.annotations.iter().cloned().collect(),
        }
    }
}

impl crate::Graph {
    /// The options, with any secret that was put into another's value masked.
    pub fn shown_options(&self) -> Vec<ScriptOption> {
        let shown = |option: &ScriptOption| ScriptOption {
            default_value: self.redactor.masked(&option.default_value),
            value: self.redactor.masked(&option.value),
            ..option.clone()
        };
        self.options.iter().map(shown).collect()
    }
}
