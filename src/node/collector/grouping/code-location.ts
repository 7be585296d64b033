/** A line counts as this many characters. A column past it is in minified code. */
export const LINE_LENGTH = 160;
/** In characters: how far apart two engines point within one expression. */
const ENGINES_APART = 100;

/** Where an error was thrown in one build. It tells apart the failures that share a family. */
export interface CodeLocation {
  /** Identifies one file of one release. */
  script: string;
  /** Identifies that file in one engine, as engines report different columns. Two positions in it are two bugs. */
  build: string;
  position: string;
  /** Roughly how many characters into the file. */
  offset: number;
  /** What is known of the code, such as its function. Locations that disagree on a trait are different bugs. */
  traits: Record<string, string | undefined>;
  /** Something that suggests the same bug, but that another engine may give differently. */
  hint: string;
}

export const NO_LOCATION: CodeLocation = {
  script: '',
  build: '',
  position: '',
  offset: 0,
  traits: {},
  hint: '',
};

export const offsetOf = (line = 0, column = 0): number =>
  Math.min(line * LINE_LENGTH + column, Number.MAX_SAFE_INTEGER);

const sharedTraits = (a: CodeLocation, b: CodeLocation) =>
  Object.keys(a.traits).filter((name) => a.traits[name] && b.traits[name]);

function areDifferentBugs(a: CodeLocation, b: CodeLocation): boolean {
  if (a.build === b.build) return true;
  const shared = sharedTraits(a, b);
  // A map without its sources gives no statement to compare, which leaves only the message.
  const lacksEvidence = !!(a.traits.statement ?? b.traits.statement) && !shared.includes('statement');
  return shared.some((name) => a.traits[name] !== b.traits[name]) || (lacksEvidence && a.hint !== b.hint);
}

/** Lower is better, and earlier members decide first. */
function distances(location: CodeLocation, known: CodeLocation[]): number[] {
  const least = (measure: (other: CodeLocation) => number) => Math.min(...known.map(measure));
  const apart = (other: CodeLocation) => Math.abs(other.offset - location.offset);
  return [
    least((other) => -sharedTraits(location, other).length),
    least((other) => (location.hint && other.hint === location.hint ? 0 : 1)),
    least((other) => Math.min(other.script === location.script ? apart(other) : Infinity, ENGINES_APART)),
    least(apart),
  ];
}

/** The failure that a new location most likely belongs to, given the known locations of each candidate. */
export function closestFailure(
  location: CodeLocation,
  candidates: Map<string, CodeLocation[]>,
): string | undefined {
  const possible = [...candidates]
    .filter(([, known]) => !known.some((other) => areDifferentBugs(location, other)))
    .map(([failure, known]) => ({ failure, rank: distances(location, known) }));
  possible.sort((a, b) => a.rank.map((value, index) => value - b.rank[index]!).find(Boolean) ?? 0);
  return possible[0]?.failure;
}
