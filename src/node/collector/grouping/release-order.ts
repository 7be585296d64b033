export interface Release {
  name: string;
  /** When its first report arrived. */
  firstSeen: number;
}

/** A name such as `2.10`, `v3` or `shop@1.4.0-rc.1`. A commit's hash is none. */
const VERSION = /^(|.*?[^\d.])(\d+(?:\.\d+)+|\d{1,6})(-[\w.-]+)?(?:\+.*)?$/;
const { compare: compareNaturally } = new Intl.Collator('en', { numeric: true });

function versionOf(name: string): { prefix: string; numbers: string; preRelease?: string } | undefined {
  const [, prefix = '', numbers, preRelease] = (!/^[\da-f]{7,}$/.test(name) && VERSION.exec(name)) || [];
  return numbers ? { prefix: prefix.replace(/v$/, ''), numbers, preRelease } : undefined;
}

/** Negative if `a` is older. Versions of one product are compared by number, and other names by their first report. */
export function compareReleases(a: Release, b: Release): number {
  const [first, second] = [versionOf(a.name), versionOf(b.name)];
  if (!first || first.prefix !== second?.prefix) return a.firstSeen - b.firstSeen;
  return (
    compareNaturally(first.numbers, second.numbers) ||
    Number(!first.preRelease) - Number(!second.preRelease) ||
    compareNaturally(first.preRelease ?? '', second.preRelease ?? '')
  );
}
