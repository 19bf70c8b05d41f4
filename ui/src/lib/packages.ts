import type { Package, PackageType } from '../generated';
import { providerOf } from './providers';
import { TYPE_LABELS } from './wording';

const INSTALLABLE: PackageType[] = ['AutoSdk', 'BuildOnly', 'Full', 'RunOnly'];

export const byName = new Intl.Collator('en', { numeric: true });

/** Whether it is an SDK that goes onto this machine, unlike device software or a helper file. */
export function isInstallable(item: Package): boolean {
  return INSTALLABLE.includes(item.type);
}

/** The package that one click installs. */
export function preferredOf(packages: Package[]): Package | undefined {
  return packages.find((item) => item.preferred && isInstallable(item));
}

/** Each platform's packages: the preferred one, then those that fit the engine, newest first. */
export function groupByPlatform(packages: Package[]): Map<string, Package[]> {
  const groups = new Map<string, Package[]>();
  for (const item of packages.toSorted(byRelevance)) {
    for (const platform of item.platforms) {
      const group = groups.get(platform);
      if (group) group.push(item);
      else groups.set(platform, [item]);
    }
  }
  return groups;
}

function byRelevance(a: Package, b: Package): number {
  return (
    Number(isInstallable(b)) - Number(isInstallable(a)) ||
    Number(b.preferred) - Number(a.preferred) ||
    Number(b.valid) - Number(a.valid) ||
    (b.versionNumber ?? -1) - (a.versionNumber ?? -1)
  );
}

/** The orders that a list can be put in. Sorting is stable, so ties stay by relevance. */
export const ORDERS = {
  'Best first': () => 0,
  Newest: (a, b) => (b.versionNumber ?? -1) - (a.versionNumber ?? -1),
  Name: (a, b) => byName.compare(a.name, b.name),
  Smallest: (a, b) => (a.size ?? Number.MAX_VALUE) - (b.size ?? Number.MAX_VALUE),
} satisfies Record<string, (a: Package, b: Package) => number>;

/** Keeps the packages of that type in which every word of the search occurs. */
export function filterPackages(packages: Package[], search: string, type: PackageType | null): Package[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return packages.filter((item) => {
    if (type !== null && item.type !== type) return false;
    const text =
      `${item.name} ${item.version} ${TYPE_LABELS[item.type]} ${providerOf(item.source).label}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
}
