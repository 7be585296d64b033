import type { ReplayProgress } from '../../../src/browser/interception/replay.js';
import { asArray, asObject } from '../../../src/core/json/untrusted-json.js';
import { readStored, writeStored } from '../../platform/web-storage.js';

/** It holds the indexes of the served requests, by the id of each run of a replay. */
const PROGRESS_KEY = 'glowbug.replay.1';

const readAll = () => asObject(readStored('sessionStorage', PROGRESS_KEY));

export const storedProgress = (run: string): ReplayProgress => ({
  load: () => asArray(readAll()[run]).filter((index) => typeof index === 'number'),
  save: (served) => writeStored('sessionStorage', PROGRESS_KEY, { ...readAll(), [run]: served }),
});

export function forgetProgressExcept(runs: string[]): void {
  const kept = Object.entries(readAll()).filter(([run]) => runs.includes(run));
  writeStored('sessionStorage', PROGRESS_KEY, kept.length ? Object.fromEntries(kept) : undefined);
}
