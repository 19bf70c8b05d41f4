//! Which platforms' SDKs a plan's tasks will reach for.

use std::collections::BTreeMap;

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::cooked;

use crate::{Plan, command_line::values_of, model::Task};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct SdkNeed {
    pub platform: String,
    /// The nodes that need it.
    pub nodes: Vec<String>,
}

impl Plan {
    /// `spelled` gives a platform's proper name, if it is one that is known.
    pub fn sdks(&self, spelled: impl Fn(&str) -> Option<String>) -> Vec<SdkNeed> {
        let mut needs: BTreeMap<String, SdkNeed> = BTreeMap::new();
        for node in self.runnable().into_iter().map(|node| &self.graph.nodes[node]) {
            for written in node.tasks.iter().flat_map(platforms_of) {
                let plain = cooked::platform_of(&written);
                let platform = spelled(&written).or_else(|| spelled(plain)).unwrap_or_else(|| plain.to_owned());
                let need = needs.entry(platform.to_lowercase()).or_insert(SdkNeed { platform, nodes: Vec::new() });
                need.nodes.extend((need.nodes.last() != Some(&node.name)).then(|| node.name.clone()));
            }
        }
        needs.into_values().collect()
    }
}

/// `Stage` names a platform too, but only copies files.
fn platforms_of(task: &Task) -> Vec<String> {
    let in_arguments = |names: &[&str]| {
        names.iter().flat_map(|name| values_of(task.attribute("Arguments").unwrap_or_default(), name)).collect()
    };
    let lists: Vec<String> = match task.name.to_lowercase().as_str() {
        "compile" | "cook" | "strip" => task.attribute("Platform").map(str::to_owned).into_iter().collect(),
        "command" => {
            in_arguments(&["Platform", "TargetPlatform", "TargetPlatforms", "ServerPlatform", "ServerTargetPlatform"])
        }
        "commandlet" => in_arguments(&["TargetPlatform"]),
        _ => Vec::new(),
    };
    let names = lists.iter().flat_map(|list| list.split(['+', ';', ','])).map(str::trim);
    names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}
