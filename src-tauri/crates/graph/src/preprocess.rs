//! `-Preprocess`: a plan as one flat script, which reads back as the same plan under any root.

use std::path::Path;

use turnkey_host::{IoContext, files};

use crate::{GraphError, Plan, model::NodeId};

/// The language has no escape, but what a property puts in is not looked at again.
const DOLLAR: &str = "PreprocessedDollar";

struct Writer {
    text: String,
    depth: usize,
    root: String,
}

impl Writer {
    /// An attribute that is `None` is left out.
    fn element<'a>(
        &mut self,
        name: &str,
        attributes: impl IntoIterator<Item = (&'a str, Option<String>)>,
        inside: impl FnOnce(&mut Self),
    ) {
        let indent = "  ".repeat(self.depth);
        self.text += &format!("{indent}<{name}");
        for (attribute, value) in attributes.into_iter().filter_map(|(attribute, value)| Some((attribute, value?))) {
            let value = quick_xml::escape::escape(self.portable(&value)).replace('\n', "&#10;").replace('\t', "&#9;");
            self.text += &format!(" {attribute}=\"{value}\"");
        }
        self.text += ">\n";
        let start = self.text.len();
        self.depth += 1;
        inside(self);
        self.depth -= 1;
        match self.text.len() == start {
            true => self.text.replace_range(start - 2.., "/>\n"),
            false => self.text += &format!("{indent}</{name}>\n"),
        }
    }

    fn portable(&self, value: &str) -> String {
        let is_in_name = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        let value = value.replace("$(", &format!("$({DOLLAR})("));
        let mut pieces = value.split(&self.root);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |done, piece| {
            let is_root = !piece.starts_with(is_in_name) && !done.ends_with(char::is_alphanumeric);
            done + if is_root { "$(RootDir)" } else { &self.root } + piece
        })
    }
}

fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    Some(items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>().join(";"))
        .filter(|it| !it.is_empty())
}

impl Plan {
    pub fn preprocess(&self, file: &Path) -> Result<(), GraphError> {
        let (graph, is_in) = (&self.graph, self.membership(&self.nodes));
        let mut writer = Writer { text: String::new(), depth: 0, root: graph.setting.root.display().to_string() };
        writer.element("BuildGraph", [("xmlns", Some("http://www.epicgames.com/BuildGraph".to_owned()))], |writer| {
            // In the order that they were declared, in which every reference points backwards.
            let nodes: Vec<_> = (0..graph.nodes.len()).filter(|node| is_in[*node]).collect();
            let place = |node: &NodeId| (graph.nodes[*node].agent, graph.nodes[*node].trigger);
            let mut runs: Vec<&[NodeId]> = nodes.chunk_by(|a, b| place(a) == place(b)).collect();
            if graph.triggers.is_empty() {
                runs = self.nodes.chunk_by(|a, b| place(a) == place(b)).collect();
            }
            for run in runs {
                let mut triggers: Vec<_> =
                    std::iter::successors(place(&run[0]).1, |it| graph.triggers[*it].parent).collect();
                self.write_agent(writer, &mut triggers, run, &is_in);
            }
            self.write_remarks(writer, &is_in);
        });
        if writer.text.contains(&format!("$({DOLLAR})")) {
            let definition = format!(">\n  <Property Name=\"{DOLLAR}\" Value=\"$\"/>\n");
            writer.text = writer.text.replacen(">\n", &definition, 1);
        }
        let text = format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{}", writer.text);
        Ok(files::replace_with(file, |draft| std::fs::write(draft, text).doing("write", file))?)
    }

    /// `triggers` are those around it, innermost first.
    fn write_agent(&self, writer: &mut Writer, triggers: &mut Vec<usize>, nodes: &[NodeId], is_in: &[bool]) {
        let graph = &self.graph;
        if let Some(trigger) = triggers.pop() {
            let name = [("Name", Some(graph.triggers[trigger].name.clone()))];
            return writer.element("Trigger", name, |writer| self.write_agent(writer, triggers, nodes, is_in));
        }
        let agent = &graph.agents[graph.nodes[nodes[0]].agent];
        writer.element("Agent", [("Name", Some(agent.name.clone())), ("Type", listed(&agent.types))], |writer| {
            nodes.iter().for_each(|node| self.write_node(writer, *node, is_in));
        });
    }

    fn write_node(&self, writer: &mut Writer, id: NodeId, is_in: &[bool]) {
        let (graph, node) = (&self.graph, &self.graph.nodes[id]);
        let imports = |is_optional| {
            let imports = node.imports.iter().filter(move |import| import.is_optional == is_optional);
            listed(imports.map(|it| it.tag.map_or(&graph.nodes[it.node].name, |tag| &graph.nodes[it.node].tags[tag])))
        };
        let waits = self.waits_of(id, is_in).into_iter().filter(|(_, wait)| *wait == crate::plan::Wait::After);
        let attributes = [
            ("Name", Some(node.name.clone())),
            ("Requires", imports(false)),
            ("OptionalRequires", imports(true)),
            ("Produces", listed(&node.tags[1..])),
            ("After", listed(graph.names_of(waits.map(|(other, _)| other)))),
            ("Token", listed(node.tokens.iter().map(|token| token.display().to_string()))),
            ("IgnoreModified", listed(&node.ignore_modified)),
            ("RunEarly", node.run_early.then(|| true.to_string())),
            ("AllowRetry", (!node.allow_retry).then(|| false.to_string())),
            ("NotifyOnWarnings", (!node.notify_on_warnings).then(|| false.to_string())),
            ("Annotations", listed(node.annotations.iter().map(|(key, value)| format!("{key}={value}")))),
        ];
        writer.element("Node", attributes, |writer| {
            for task in &node.tasks {
                writer.element(
                    &task.name,
                    task.attributes.iter().map(|(name, value)| (name.as_str(), Some(value.clone()))),
                    |_| {},
                );
            }
        });
    }

    fn write_remarks(&self, writer: &mut Writer, is_in: &[bool]) {
        let graph = &self.graph;
        let names = |nodes: &[NodeId]| listed(graph.names_of(nodes.iter().copied().filter(|node| is_in[*node])));
        let is_whole = |nodes: &[NodeId]| nodes.iter().all(|node| is_in[*node]);
        let given = |(name, value): &(&'static str, String)| (*name, listed([value]));
        let mut put = |name: &str, attributes: Vec<(&str, Option<String>)>| writer.element(name, attributes, |_| {});
        let aggregates =
            graph.aggregates.iter().filter(|group| is_whole(&group.nodes)).map(|group| ("Aggregate", group));
        let reports = graph.reports.iter().filter(|group| names(&group.nodes).is_some()).map(|group| ("Report", group));
        for (element, group) in aggregates.chain(reports) {
            put(
                element,
                vec![("Name", listed([&group.name])), ("Requires", Some(names(&group.nodes).unwrap_or_default()))],
            );
            if !group.notify.is_empty() {
                put("Notify", vec![("Reports", listed([&group.name])), ("Users", listed(&group.notify))]);
            }
        }
        for label in graph.labels.iter().filter(|label| is_whole(&label.required) && !label.required.is_empty()) {
            let nodes = [("Requires", &label.required), ("Include", &label.included), ("Exclude", &label.excluded)];
            put(
                "Label",
                label.attributes.iter().map(given).chain(nodes.map(|(name, nodes)| (name, names(nodes)))).collect(),
            );
        }
        for badge in graph.badges.iter().filter(|badge| is_whole(&badge.nodes)) {
            let (project, change) =
                (Some(badge.project.clone()), (badge.change != 0).then(|| badge.change.to_string()));
            put(
                "Badge",
                vec![
                    ("Name", listed([&badge.name])),
                    ("Project", project),
                    ("Change", change),
                    ("Requires", names(&badge.nodes)),
                ],
            );
        }
        for artifact in graph.artifacts.iter().filter(|artifact| is_in[artifact.output.node]) {
            let own = [("Name", listed([&artifact.name])), ("Tag", listed([graph.tag_name(artifact.output)]))];
            put("Artifact", own.into_iter().chain(artifact.attributes.iter().map(given)).collect());
        }
        for node in self.nodes.iter().map(|node| &graph.nodes[*node]) {
            let (users, submitters) = (listed(&node.notify_users), listed(&node.notify_submitters));
            if users.is_some() || submitters.is_some() {
                put("Notify", vec![("Nodes", listed([&node.name])), ("Users", users), ("Submitters", submitters)]);
            }
        }
    }
}
