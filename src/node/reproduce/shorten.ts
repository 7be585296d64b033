import type { Step } from '../../core/replay/steps.js';

/** A step with the page loads that it caused. These are kept or removed together. */
type Unit = Step[];

export interface Shortened {
  steps: Step[];
  /** False if the time ran out before every remaining step had been tried. */
  isMinimal: boolean;
}

function unitsOf(steps: Step[]): Unit[] {
  const units: Unit[] = [];
  for (const step of steps) {
    if (step.action === 'follow' && units.length) units.at(-1)!.push(step);
    else units.push([step]);
  }
  return units;
}

/** The steps from this page load on, with the page opened directly. */
function startingAt(steps: Step[], index: number): Step[] | undefined {
  const first = steps[index]!;
  return 'path' in first
    ? [{ ...first, action: 'open', label: `open ${first.path}` }, ...steps.slice(index + 1)]
    : undefined;
}

/**
 * Removes steps for as long as `stillFails`, by delta debugging: it tries to start on a later page, and then to
 * remove ever smaller groups of steps. In the result, no single step can be removed.
 */
export async function shorten(
  given: Step[],
  stillFails: (steps: Step[]) => Promise<boolean>,
  signal: AbortSignal,
): Promise<Shortened> {
  let steps = given;
  const tried = new Set<string>();

  async function accept(candidate: Step[] | undefined): Promise<boolean> {
    const key = JSON.stringify(candidate);
    if (!candidate || signal.aborted || tried.has(key)) return false;
    tried.add(key);
    if (!(await stillFails(candidate))) return false;
    steps = candidate;
    return true;
  }

  /** Resolves to whether any group could be removed. The first step opens the page, and always stays. */
  async function removeGroups(size: number): Promise<boolean> {
    const before = steps;
    // From the end, so that a step goes before the one that it depended on.
    for (let end = unitsOf(steps).length; end > 1; end -= size) {
      const units = unitsOf(steps);
      await accept([...units.slice(0, Math.max(end - size, 1)), ...units.slice(end)].flat());
    }
    return steps !== before;
  }

  for (let index = steps.length - 1; index > 0; index--) if (await accept(startingAt(steps, index))) break;
  // The last step is nearly always needed, and often it is the only one.
  const units = unitsOf(steps);
  if (units.length > 2) await accept([units[0]!, units.at(-1)!].flat());
  for (
    let size = unitsOf(steps).length >> 1;
    size > 1;
    size = Math.min(size >> 1, unitsOf(steps).length >> 1)
  )
    await removeGroups(size);
  while (await removeGroups(1));
  return { steps, isMinimal: !signal.aborted };
}
