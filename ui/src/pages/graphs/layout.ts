import type { EdgeLabel, GraphLabel, NodeLabel, Point } from '@dagrejs/dagre';
import type { NodeOutline } from '../../generated';
import { distinct } from '../../lib/lists';

/** The ways that one node waits for another, strongest first. `dashes` is an SVG dash pattern. */
export const WAITS = [
  { kind: 'requires', label: 'Requires', dashes: 'none' },
  { kind: 'optionalRequires', label: 'Optional', dashes: '6 4' },
  { kind: 'after', label: 'After', dashes: '1.5 3.5' },
] as const;

interface Edge {
  from: string;
  to: string;
  wait: (typeof WAITS)[number];
}

export interface Layout {
  width: number;
  height: number;
  boxes: { node: NodeOutline; left: number; top: number; width: number; height: number }[];
  lines: (Edge & { path: string })[];
}

const BOX_HEIGHT = 48;
const MARGIN = 14;

// The layout runs on the window's thread, and beyond these takes too long to be worth the picture.
const MOST_NODES = 150;
const MOST_COLUMNS_CROSSED = 500;

export function isDrawable(nodes: NodeOutline[]): boolean {
  if (nodes.length > MOST_NODES) return false;
  const edges = edgesOf(nodes);
  if (edges.length > MOST_COLUMNS_CROSSED) return false;
  const columns = new Map<string, number>();
  const columnOf = (name: string): number => {
    const column =
      columns.get(name) ?? Math.max(-1, ...edges.filter(({ to }) => to === name).map(({ from }) => columnOf(from))) + 1;
    columns.set(name, column);
    return column;
  };
  return edges.reduce((sum, { from, to }) => sum + columnOf(to) - columnOf(from), 0) <= MOST_COLUMNS_CROSSED;
}

let latest: { key: string; layout: Promise<Layout> } | undefined;

/** Puts each node to the right of those that it waits for. A script is read again far more often than it changes. */
export function layOut(nodes: NodeOutline[]): Promise<Layout> {
  const key = JSON.stringify(nodes);
  if (latest?.key !== key) latest = { key, layout: compute(nodes) };
  return latest.layout;
}

async function compute(nodes: NodeOutline[]): Promise<Layout> {
  const dagre = await import('@dagrejs/dagre');
  const graph = new dagre.Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 18, edgesep: 0, ranksep: 40, marginx: MARGIN, marginy: MARGIN });
  // Dagre keeps ids as an object's keys, where a name such as `constructor` is not safe.
  const id = (name: string) => `node ${name}`;
  const edges = edgesOf(nodes);
  for (const { name } of nodes) graph.setNode(id(name), { width: widthFor(name), height: BOX_HEIGHT });
  for (const { from, to } of edges) graph.setEdge(id(from), id(to), {});
  dagre.layout(graph);

  const side = (name: string, direction: -1 | 1): Point => {
    const { x = 0, y = 0, width } = graph.node(id(name));
    return { x: x + (direction * width) / 2, y };
  };
  const boxes = nodes.map((node) => {
    const { x, y } = side(node.name, -1);
    return {
      node,
      left: Math.round(x),
      top: Math.round(y - BOX_HEIGHT / 2),
      width: widthFor(node.name),
      height: BOX_HEIGHT,
    };
  });
  const lines = edges.map((edge) => {
    // The outer points are replaced, so that a line leaves and enters a box at the middle of its side.
    const bends = graph.edge(id(edge.from), id(edge.to)).points?.slice(1, -1) ?? [];
    return { ...edge, path: curveThrough([side(edge.from, 1), ...(bends.length > 1 ? bends : []), side(edge.to, -1)]) };
  });
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, boxes, lines };
}

/** One for each pair of nodes. */
function edgesOf(nodes: NodeOutline[]): Edge[] {
  return nodes.flatMap((node) => {
    const edges = WAITS.flatMap((wait) => node[wait.kind].map((from) => ({ from, to: node.name, wait })));
    return distinct(edges, (it) => it.from);
  });
}

function widthFor(name: string): number {
  return Math.min(250, Math.max(150, 24 + 7 * name.length));
}

function curveThrough(points: Point[]): string {
  const pieces = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    return last ? `C${(last.x + x) / 2} ${last.y} ${(last.x + x) / 2} ${y} ${x} ${y}` : `M${x} ${y}`;
  });
  return pieces.join('');
}
