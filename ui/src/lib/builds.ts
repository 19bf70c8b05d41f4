import type { DeployRequest, Package } from '../generated';
import type { BuildChoice } from '../stores/deploy-prompt.svelte';
import { distinct } from './lists';
import { byName } from './packages';

/** The builds for any of these platforms: the open project's, then the others, the latest first. */
export function buildsFor(packages: Package[], platforms: string[], project: string | null): Package[] {
  const fits = (it: Package) => it.platforms.length === 0 || it.platforms.some((name) => platforms.includes(name));
  const isOwn = (it: Package) => Number(project !== null && it.project?.toLowerCase() === project.toLowerCase());
  const builds = packages.filter((it) => it.type === 'Build' && fits(it));
  builds.sort((a, b) => isOwn(b) - isOwn(a) || byName.compare(b.version, a.version));
  return distinct(builds, (it) => JSON.stringify(entryOf(it)));
}

export function entryOf({ name, version, project }: Package): BuildChoice {
  return { kind: 'entry', name, version, project };
}

/** Its name, with the project and version where the name leaves them out. */
export function labelOf({ name, version, project }: Package): string {
  const more = [project ?? '', version].filter((it) => !name.includes(it));
  return more.length > 0 ? `${name} (${more.join(' ')})` : name;
}

export function requestFor(choice: BuildChoice): Pick<DeployRequest, 'build' | 'version' | 'project'> {
  if (choice.kind === 'entry') return { build: choice.name, version: choice.version, project: choice.project };
  return { build: choice.kind === 'path' ? choice.path : null, version: null, project: null };
}
