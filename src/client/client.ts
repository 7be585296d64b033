import { createLogger } from './browser-logger.js';
import { readEnvironment } from '../capture/page/environment.js';
import { FINAL } from '../capture/queue.js';
import { requestPolicy } from '../capture/http/request-policy.js';
import { startCaptures } from '../capture/start.js';
import { CONFIG_KEYS, type BrowserPlugins, type Config } from './config.js';
import { createDiagnostics } from './diagnostics.js';
import type { Har } from '../formats/har/har-export.js';
import { shape, verify } from '../log/checks.js';
import type { JsonObject, LogEvent } from '../log/event.js';
import { LOGGER_CONFIG_KEYS, type ConfiguredLogger } from '../log/factory.js';
import { randomId } from '../log/ids.js';
import { maskProcessor, type MaskOptions } from '../log/mask/mask-processor.js';
import type { Plugins } from '../log/plugin-types.js';
import { INFO, NOTICE } from '../log/priorities.js';
import { serialize } from '../log/serialize.js';
import { cutText } from '../log/text.js';
import { createOverlayWriter } from './overlay-writer.js';
import { createDatabase, noDatabase } from '../page/database.js';
import { createPage, type Page } from '../page/page.js';
import { createStoreWriter } from '../store/store-writer.js';
import { createUploadWriter } from '../upload/upload-writer.js';

export interface Client<Own extends Plugins = Record<never, never>> {
  logger: ConfiguredLogger<BrowserPlugins & Own>;
  /** All kept events of this origin, oldest first: earlier page loads, other tabs, and those not yet stored. */
  events(): Promise<LogEvent[]>;
  /** The kept requests as HAR 1.2. */
  har(): Promise<Har>;
  /** Resolves once what was logged is stored and due uploads were tried. */
  flush(): Promise<void>;
  /** Uploads now, and resolves to an id that a person can quote. Rejects if uploads are off. */
  report(note?: string): Promise<string>;
  open(): Promise<void>;
  close(): void;
  /** Empties the record, for every tab. Reports that wait in the outbox stay. */
  clear(): Promise<void>;
  /** Uninstalls at once, and resolves when what was logged is stored and due uploads were tried. */
  stop(): Promise<void>;
}

/** Where a second copy of Glowbug finds the one that is running. */
const RUNNING = /* @__PURE__ */ Symbol.for('glowbug');
const MAX_NOTE_LENGTH = 4000;
/** Other tabs' events lie between this one's, so more are read than a report needs. */
const HISTORY_READ_FACTOR = 3;

const scope = globalThis as { [RUNNING]?: unknown; navigation?: { entries(): { key: string }[] } };

/** The options of a section that may also be true or false. */
const optionsOf = <Options>(section: Options | boolean | undefined) =>
  Object(section || {}) as Partial<Exclude<Options, boolean>>;

/**
 * Starts recording, or returns the client that already is. Outside a page or a worker, as in server-side rendering,
 * the client does nothing. Throws if the config is bad.
 */
export function init<Own extends Plugins = Record<never, never>>(config: Config<Own> = {}): Client<Own> {
  verify(shape(CONFIG_KEYS), config, 'config');
  if (scope[RUNNING]) return scope[RUNNING] as Client<Own>;
  const enabled = config.enabled !== false && ('document' in scope || 'importScripts' in scope);
  const diagnose = createDiagnostics((draft) => client.logger.record(draft), config.onError);
  const loggerConfig = Object.entries(config).filter(([key]) => enabled && key in LOGGER_CONFIG_KEYS);
  const nothing = async () => undefined;
  const client: Client<Own> = {
    logger: createLogger<Own>({ ...Object.fromEntries(loggerConfig), onError: diagnose }),
    events: async () => [],
    har: async () => (await import('../formats/har/har-export.js')).toHarInSlices(await client.events()),
    flush: nothing,
    report: () =>
      Promise.reject(
        new Error(`Glowbug: report() needs ${enabled ? 'config.upload.url' : 'a running recorder'}`),
      ),
    open: nothing,
    close: nothing,
    clear: nothing,
    stop: nothing,
  };
  if (!enabled) return client;

  const pages: Page[] = [];
  try {
    connect(client as never, config as never, () => pages[pages.push(createPage(diagnose)) - 1]!);
  } catch (error) {
    for (const page of pages) page.stop();
    throw error;
  }
  Object.defineProperty(scope, RUNNING, { value: client, configurable: true });
  return client;
}

/** Makes masking the logger's first processor and its last, and returns it for what is not an event. */
function addMasking(
  { logger }: Client,
  { redact = true }: Config,
  tab: string,
): (values: object) => JsonObject {
  const options: MaskOptions = Array.isArray(redact)
    ? { names: redact }
    : typeof redact === 'function'
      ? { hook: redact }
      : optionsOf(redact);
  const mask = redact && maskProcessor(options);
  const first = (event: LogEvent) => (mask ? mask({ ...event, tab }) : { ...event, tab });
  logger.maskWith(first, mask ? maskProcessor({ names: options.names }) : undefined);
  return (values) => {
    const extra = serialize(values) as JsonObject;
    return (
      first({
        id: '',
        timestamp: Date.now(),
        priority: INFO,
        priorityName: 'INFO',
        message: '',
        source: 'report',
        extra,
      })?.extra ?? {}
    );
  };
}

/** Starts the captures and the three writers, and gives the client its working methods. */
function connect(client: Client, config: Config, newPage: () => Page): void {
  const { logger } = client;
  const { release, user } = config;
  // A tab's first history entry keeps its key across reloads, and asking for it writes nothing to the page's storage.
  const tab = scope.navigation?.entries()[0]?.key.slice(0, 13) || randomId();
  const masked = addMasking(client, config, tab);

  // First, so that the captures hear of the page's exit before the writers that must get their last events.
  const page = newPage();
  const captureOptions = optionsOf(config.capture);
  const policy = requestPolicy(
    captureOptions,
    config.serverLogs !== false && optionsOf(config.serverLogs),
    config.tracing?.origins,
  );
  const { requests, drain, settle } = startCaptures(
    page,
    logger,
    config.capture !== false && captureOptions,
    policy,
  );
  const { pending } = requests;

  const database = config.store === false ? noDatabase : createDatabase(newPage());
  const storeOptions = optionsOf(config.store);
  const store = createStoreWriter(newPage(), database, storeOptions);
  logger.addWriter({ ...store, filters: storeOptions.filters });
  const clearers: (() => unknown)[] = [drain, store.clear];
  client.events = () => settle().then(() => store.events());
  client.flush = () => settle().then(() => logger.flush());
  client.clear = async () => void (await Promise.all(clearers.map((clear) => clear())));
  client.stop = () => {
    if (scope[RUNNING] === client) delete scope[RUNNING];
    drain(FINAL);
    page.stop();
    return logger.shutdown();
  };

  const { url, ...uploadOptions } = optionsOf(config.upload);
  if (url) {
    const [thisLoad] = logger.nextId().split('-');
    const upload = createUploadWriter(
      newPage(),
      database,
      { url, ...uploadOptions },
      {
        drain,
        pending,
        history: async (count) =>
          (await store.events(count * HISTORY_READ_FACTOR)).filter(
            (event) => event.tab === tab && !event.id.startsWith(thisLoad!),
          ),
        about() {
          const who = typeof user === 'function' ? page.guard(user as () => unknown) : user;
          return {
            ...masked({ url: location.href, ...(who != null && { user: who }) }),
            release,
            environment: readEnvironment(),
            userAgent: navigator.userAgent,
          };
        },
      },
    );
    logger.addWriter(Object.assign(upload, { filters: uploadOptions.filters }));
    clearers.push(upload.clear);
    client.report = async (text) => {
      const note = text && (masked({ note: cutText(`${text}`, MAX_NOTE_LENGTH) }).note as string);
      await settle();
      logger.record({ priority: NOTICE, message: note ? `Report: ${note}` : 'Report' });
      return upload.report(note || undefined);
    };
  }

  if (config.overlay !== false && 'document' in scope) {
    const overlayOptions = optionsOf(config.overlay);
    const overlay = createOverlayWriter(newPage(), overlayOptions, {
      tab,
      process: (draft) => logger.process(draft),
      pending,
      events: () => (drain(), store.events()),
      clear: client.clear,
      report: url ? client.report : undefined,
      intercept: (interceptor) => (requests.interceptor = interceptor),
    });
    logger.addWriter(Object.assign(overlay, { filters: overlayOptions.filters }));
    clearers.push(overlay.cleared);
    requests.onChange = overlay.changed;
    client.open = overlay.open;
    client.close = overlay.close;
  }
}
