import { readEnvironment } from '../capture/page/environment.js';
import { readStorage } from '../capture/page/storage.js';
import type { Captures } from '../capture/start.js';
import type { Json } from '../../core/log/event.js';
import type { Report } from '../../core/log/report.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { StoreWriter } from '../store/store-writer.js';
import type { ReportSources } from '../upload/upload-writer.js';
import { optionsOf, type Config } from '../../core/config/config.js';
import type { MaskValues } from './masking.js';

/** The parts of a running client that reports and the overlay draw on. */
export interface Recorder {
  scope: EffectScope;
  tab: string;
  /** How the id of each event of this page load starts. */
  loadId: string;
  captures: Captures;
  store: StoreWriter;
  masked: MaskValues;
}

type Described = Pick<Config, 'release' | 'user' | 'capture'>;

/** Each part is guarded by itself, so that one that fails costs the report no other. */
function aboutThePage({ scope, masked }: Recorder, { release, user, capture }: Described): Partial<Report> {
  const who = typeof user === 'function' ? scope.guard(user as () => unknown) : user;
  const keys = optionsOf(capture).storage;
  return {
    ...scope.guard(() => masked({ url: location.href, ...(who != null && { user: who as Json }) })),
    ...(keys?.length && scope.guard(() => masked({ storage: readStorage(keys) }))),
    release,
    environment: scope.guard(readEnvironment),
    userAgent: navigator.userAgent,
  };
}

export function reportSources(recorder: Recorder, config: Described): ReportSources {
  const { tab, loadId, captures, store } = recorder;
  return {
    catchUp: store.checkForClear,
    drain: () => captures.drain('routine'),
    pending: captures.requests.pending,
    async history(count) {
      const latest = await store.events(count);
      return latest.filter((event) => event.tab === tab && !event.id.startsWith(loadId));
    },
    about: () => aboutThePage(recorder, config),
  };
}
