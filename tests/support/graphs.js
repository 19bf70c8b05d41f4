// BuildGraph scripts, and machines to run them on. XML goes in unescaped, so that a test can also write it wrongly.
import assert from 'node:assert/strict';
import { read, snapshot, under } from './files.js';
import { answer, sandbox } from './sandbox.js';

/** A whole script. The first line of `body` is its line 1. */
export const buildGraph = (body) => `<BuildGraph xmlns="http://www.epicgames.com/BuildGraph">${body}</BuildGraph>\n`;

export const agent = (body, name = 'Any') => `<Agent Name="${name}" Type="Linux">${body}</Agent>`;

/** A Node. `more` is its other attributes. */
export const step = (name, tasks = '', more = '') => `<Node Name="${name}" ${more}>${tasks}</Node>`;

/** An agent `Any` with a node for each of { name: tasks }. */
export function steps(nodes) {
  const each = Object.entries(nodes).map(([name, tasks]) => step(name, tasks));
  return agent(each.join('\n'));
}

/** A task that runs a line of shell, which has no single quotes. */
export function shell(line, more = '') {
  const escaped = line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
  return `<Spawn Exe="sh" Arguments="-c '${escaped}'" ${more}/>`;
}

/** A machine with no engine, whose every command is `graph` on a script of `body`, in a root that holds `tree`. */
export function workshop(t, body, tree) {
  return withScript(sandbox(t), 'cwd', body, tree);
}

/** The same for any machine, whose root is `folder`. */
export function withScript(box, folder, body, tree = {}) {
  box.options.push('graph', '-Script=Build.xml');
  box.graphRoot = box.path(folder);
  box.write(under(folder, { 'Build.xml': buildGraph(body), ...tree }));
  return box;
}

/**
 * Runs with --json. To the answer it adds, each by node, `outcomes`, `errors` and `said`: the lines of its tasks, with the
 * root written as `@`.
 */
export async function build(box, ...flags) {
  const ended = await box.run('--json', ...flags);
  const result = answer(ended);
  const byNode = (field) =>
    Object.fromEntries((result.results ?? []).filter((it) => it[field]).map((it) => [it.node, it[field]]));
  const sections = ended.stderr
    .replaceAll(box.graphRoot, '@')
    .split(/^\*{6} /m)
    .slice(1);
  const said = sections.map((text) => text.trimEnd().split('\n')).map(([node, ...lines]) => [node, lines]);
  return { ...result, outcomes: byNode('outcome'), errors: byNode('error'), said: Object.fromEntries(said) };
}

/** `build`, for a run that must succeed. */
export async function built(box, ...flags) {
  const result = await build(box, ...flags);
  assert.equal(result.exit, 0, JSON.stringify(result, null, 2));
  return result;
}

/** The paths that `<Log Files>` printed among `lines`, from the root. */
export const logged = (lines) => lines.filter((line) => line.startsWith('  @/')).map((line) => line.slice(4));

/** The nodes of a listing. */
export const nodesOf = ({ graph }) => graph.agents.flatMap(({ nodes }) => nodes);
export const namesOf = (listing) => nodesOf(listing).map(({ name }) => name);

/** Each diagnostic as `line severity code`. */
export const faults = ({ diagnostics }) => diagnostics.map(({ line, severity, code }) => `${line} ${severity} ${code}`);

/** The text of each file below a folder of the root. */
export function contents(box, folder) {
  const top = box.path(box.graphRoot, folder);
  return Object.fromEntries(Object.keys(snapshot(top)).map((name) => [name, read(top, name)]));
}

/** A tree in which each file holds its own name. */
export const named = (...names) => Object.fromEntries(names.map((name) => [name, name]));
