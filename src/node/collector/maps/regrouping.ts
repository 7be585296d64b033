import type { Database } from '../store/database.js';
import { regroupUnmapped, type RegroupOptions } from '../store/regroup.js';
import type { StackMapper } from './stack-mapper.js';

/** A map may be copied into the folder at any time. */
const INTERVAL_MS = 60_000;
/** For a client that uploads maps and does not say when it has finished. */
const AFTER_UPLOAD_MS = 5000;

export interface Regrouping {
  /** Resolves to how many stacks it mapped. */
  run(release?: string): Promise<number>;
  runSoon(): void;
  stop(): Promise<void>;
}

interface Options extends Pick<RegroupOptions, 'keepsAlerts' | 'pause'> {
  /** Whether maps can appear without an upload. */
  polls: boolean;
  onRegrouped: () => void;
  onError: (error: unknown) => void;
}

/** Regroups the failures that came before their source maps, one pass at a time. */
export function startRegrouping(db: Database, mapper: StackMapper, options: Options): Regrouping {
  const stopped = new AbortController();
  let queue: Promise<unknown> = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;

  function run(release?: string): Promise<number> {
    const pass = queue.then(async () => {
      const { signal } = stopped;
      const mapped = signal.aborted ? 0 : await regroupUnmapped(db, mapper, { ...options, release, signal });
      if (mapped) options.onRegrouped();
      return mapped;
    });
    // The caller hears of a failure through `pass`.
    queue = pass.catch(() => undefined);
    return pass;
  }

  function runAfter(delay: number): void {
    clearTimeout(timer);
    if (stopped.signal.aborted) return;
    const runAll = () =>
      run()
        .catch(options.onError)
        .then(() => options.polls && runAfter(INTERVAL_MS));
    timer = setTimeout(() => void runAll(), delay).unref();
  }

  if (options.polls || db.get('SELECT 1 FROM source_maps LIMIT 1')) runAfter(0);
  return {
    run,
    runSoon: () => runAfter(AFTER_UPLOAD_MS),
    async stop() {
      stopped.abort();
      clearTimeout(timer);
      await queue;
    },
  };
}
