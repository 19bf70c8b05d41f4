import type { Catalog, Diagnostic, ManifestNode } from '../../generated';
import { distinct } from '../../lib/lists';
import { needsAccount, remedyFor } from '../../lib/problems';
import type { Workspace } from '../../stores/workspace.svelte';

export interface Branch {
  node: ManifestNode;
  diagnostics: Diagnostic[];
  children: Branch[];
}

/** The chain as a tree, with each diagnostic on the manifest that it points into. The rest are `elsewhere`. */
export function growTree(catalog: Catalog): { roots: Branch[]; elsewhere: Diagnostic[] } {
  const roots: Branch[] = [];
  const ancestors: Branch[] = [];
  const byLocation = new Map<string | null, Branch>();
  for (const node of catalog.manifests) {
    const branch: Branch = { node, diagnostics: [], children: [] };
    ancestors.length = node.depth;
    (ancestors.at(-1)?.children ?? roots).push(branch);
    ancestors.push(branch);
    if (!byLocation.has(node.location)) byLocation.set(node.location, branch);
  }
  const elsewhere: Diagnostic[] = [];
  for (const diagnostic of troubles(catalog)) {
    (byLocation.get(diagnostic.location)?.diagnostics ?? elsewhere).push(diagnostic);
  }
  return { roots, elsewhere };
}

export function countTroubles({ catalog, catalogProblem }: Workspace): number {
  return (catalog ? troubles(catalog).length + catalog.stale.length : 0) + (catalogProblem ? 1 : 0);
}

/** A manifest's entries that all wait for the same sign-in count as one. A stale server has a notice of its own. */
function troubles({ diagnostics, stale }: Catalog): Diagnostic[] {
  return distinct(
    diagnostics.filter((it) => it.severity !== 'note' && !stale.some(({ server }) => server === it.location)),
    (it) => (needsAccount(it) ? `${remedyFor(it)} ${it.location}` : JSON.stringify(it)),
  );
}
