import type { Package, PlatformReport } from '../../generated';
import { isInstallable } from '../../lib/packages';

export interface Stop {
  version: string;
  number: number;
  /** From 0 to 1 along the line. */
  position: number;
  accepted: boolean;
  installed: boolean;
  offered: boolean;
}

export interface Scale {
  stops: Stop[];
  /** Where the accepted range starts and ends on the line. */
  from: number;
  to: number;
}

const MOST_STOPS = 7;

/** Lays versions out by rank, since their numbers only give an order. Null when there is nothing to draw. */
export function versionScale({ required, installed }: PlatformReport, packages: Package[]): Scale | null {
  if (!required) return null;
  const { minNumber: min, maxNumber: max, mainNumber: main } = required;

  const versions = new Map<number, string>();
  const add = (number: number | null | undefined, version: string | null | undefined) => {
    if (typeof number === 'number' && version && !versions.has(number) && versions.size < MOST_STOPS) {
      versions.set(number, version);
    }
  };
  // In order of importance, as a long catalog does not all fit.
  add(installed?.versionNumber, installed?.version);
  add(main, required.main);
  add(min, required.min);
  add(max, required.max);
  const offers = packages.filter(isInstallable);
  for (const item of offers) add(item.versionNumber, item.version);
  if (versions.size === 0) return null;

  const stops = [...versions]
    .sort(([a], [b]) => a - b)
    .map(([number, version], rank) => ({
      version,
      number,
      position: (rank + 0.5) / versions.size,
      accepted: number === main || (number >= (min ?? -Infinity) && number <= (max ?? Infinity)),
      installed: number === installed?.versionNumber,
      offered: offers.some((item) => item.versionNumber === number),
    }));
  const positionOf = (number: number | null) => stops.find((stop) => stop.number === number)?.position;
  return { stops, from: positionOf(min) ?? 0, to: positionOf(max) ?? 1 };
}
