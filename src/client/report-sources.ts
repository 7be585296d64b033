import { readEnvironment } from '../capture/page/environment.js';
import { readStorage } from '../capture/page/storage.js';
import type { Captures } from '../capture/start.js';
import type { Json } from '../log/event.js';
import type { Report } from '../log/report.js';
import type { Page } from '../page/page.js';
import type { StoreWriter } from '../store/store-writer.js';
import type { ReportSources } from '../upload/upload-writer.js';
import { optionsOf, type Config } from './config.js';
import type { MaskValues } from './masking.js';

/** The parts of a running client that reports and the overlay draw on. */
export interface Recorder {
  page: Page;
  tab: string;
  /** How the id of each event of this page load starts. */
  loadId: string;
  captures: Captures;
  store: StoreWriter;
  masked: MaskValues;
}

type Described = Pick<Config, 'release' | 'user' | 'capture'>;

/** Each part is guarded by itself, so that one that fails costs the report no other. */
function aboutThePage({ page, masked }: Recorder, { release, user, capture }: Described): Partial<Report> {
  const who = typeof user === 'function' ? page.guard(user as () => unknown) : user;
  const keys = optionsOf(capture).storage;
  return {
    ...page.guard(() => masked({ url: location.href, ...(who != null && { user: who as Json }) })),
    ...(keys?.length && page.guard(() => masked({ storage: readStorage(keys) }))),
    release,
    environment: page.guard(readEnvironment),
    userAgent: navigator.userAgent,
  };
}

export function reportSources(recorder: Recorder, config: Described): ReportSources {
  const { tab, loadId, captures, store } = recorder;
  return {
    catchUp: store.noticeClear,
    drain: () => captures.drain('routine'),
    pending: captures.requests.pending,
    async history(count) {
      const latest = await store.events(count);
      return latest.filter((event) => event.tab === tab && !event.id.startsWith(loadId));
    },
    about: () => aboutThePage(recorder, config),
  };
}
