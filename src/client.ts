import { createLogger } from './browser-logger.js';
import { requestPolicy } from './capture/request-policy.js';
import { startCaptures } from './capture/start.js';
import { CONFIG_KEYS, type BrowserPlugins, type Config } from './config.js';
import type { Har } from './formats/har-export.js';
import { shape, verify } from './log/checks.js';
import type { LogEvent } from './log/event.js';
import { LOGGER_CONFIG_KEYS, type ConfiguredLogger } from './log/factory.js';
import { randomId } from './log/ids.js';
import type { Processor } from './log/logger.js';
import { maskProcessor } from './log/mask/mask-processor.js';
import type { Plugins } from './log/plugin-types.js';
import { NOTICE, WARN } from './log/priorities.js';
import { serialize } from './log/serialize.js';
import { cutText } from './log/text.js';
import type { Writer } from './log/writer.js';
import { createOverlayWriter } from './overlay-writer.js';
import { createDatabase, noDatabase } from './page/database.js';
import { createPage, type Page } from './page/page.js';
import { createStoreWriter } from './store/store-writer.js';
import { createUploadWriter } from './upload/upload-writer.js';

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
const MAX_DIAGNOSTICS = 20;
const MAX_NOTE_LENGTH = 4000;

/** The options of a section that may also be true or false. */
const optionsOf = <Options>(section: Options | boolean | undefined) =>
  Object(section || {}) as Partial<Exclude<Options, boolean>>;

/**
 * Starts recording, or returns the client that already is. Outside a page or a worker, as in server-side rendering,
 * the client does nothing. Throws if the config is bad.
 */
export function init<Own extends Plugins = Record<never, never>>(config: Config<Own> = {}): Client<Own> {
  verify(shape(CONFIG_KEYS), config, 'config');
  const scope = globalThis as { [RUNNING]?: Client<Own>; navigation?: { entries(): { key: string }[] } };
  if (scope[RUNNING]) return scope[RUNNING];
  const { redact = true, user, release } = config;
  const enabled = config.enabled !== false && ('document' in scope || 'importScripts' in scope);
  const pages: Page[] = [];
  const newPage = () => pages[pages.push(createPage(diagnose)) - 1]!;

  // Each fault is told once, and a later task logs it, so that this channel cannot loop.
  const faults = new Set<string>();
  function diagnose(error: unknown): void {
    const fault = serialize(error) as { message?: string };
    const message = `Glowbug: ${fault?.message ?? fault}`;
    if (faults.size >= MAX_DIAGNOSTICS || faults.size === faults.add(message).size) return;
    page.later(() => logger.record({ source: 'glowbug', priority: WARN, message, extra: { fault } }), 0);
    page.later(() => config.onError?.(error), 0);
  }

  const loggerConfig = Object.entries(config).filter(([key]) => enabled && key in LOGGER_CONFIG_KEYS);
  const logger = createLogger<Own>({ ...Object.fromEntries(loggerConfig), onError: diagnose });
  const uploadsAreOff = () => Promise.reject(new Error('Glowbug: report() needs config.upload.url'));
  const nothing = async () => undefined;
  const idle: Client<Own> = {
    logger,
    events: async () => [],
    async har() {
      return (await import('./formats/har-export.js')).toHar(await client.events());
    },
    flush: nothing,
    report: uploadsAreOff,
    open: nothing,
    close: nothing,
    clear: nothing,
    stop: nothing,
  };
  const client = { ...idle };
  if (!enabled) return client;
  const page = newPage();

  // A tab's first history entry keeps its key across reloads, and asking for it writes nothing to the page's storage.
  const tab = scope.navigation?.entries()[0]?.key.slice(0, 13) || randomId();
  const mask: Processor = redact
    ? maskProcessor(
        Array.isArray(redact)
          ? { names: redact }
          : typeof redact === 'function'
            ? { hook: redact }
            : optionsOf(redact),
      )
    : (event) => event;
  logger.maskWith(
    (event) => mask({ ...event, tab }),
    redact
      ? maskProcessor({ names: Array.isArray(redact) ? redact : (redact as { names?: [] }).names })
      : undefined,
  );

  const policy = requestPolicy(
    optionsOf(config.capture),
    optionsOf(config.serverLogs).origins,
    config.tracing?.origins,
  );
  const uploadOptions = optionsOf(config.upload);
  // The captures listen for the page's exit before the writers do, so that those get the last events in time.
  const captures = startCaptures(
    page,
    logger,
    config.capture !== false && optionsOf(config.capture),
    policy,
    config.serverLogs !== false,
  );
  const { requests } = captures;
  const storePage = newPage();
  const database = config.store === false ? noDatabase : createDatabase(newPage());
  const store = createStoreWriter(storePage, database, optionsOf(config.store));
  const load = logger.nextId().split('-')[0]!;

  const masked = (extra: object) => mask({ message: '', extra: serialize(extra) } as LogEvent)?.extra ?? {};
  const upload =
    uploadOptions.url &&
    createUploadWriter(
      newPage(),
      database,
      { ...uploadOptions, url: uploadOptions.url },
      {
        drain: captures.drain,
        pending: requests.pending,
        history: async (count) =>
          (await store.events(count * 3)).filter((event) => event.tab === tab && !event.id.startsWith(load)),
        about: () => ({
          ...masked({
            url: location.href,
            ...(user != null && {
              user: typeof user === 'function' ? page.guard(user as () => unknown) : user,
            }),
          }),
          release,
          userAgent: navigator.userAgent,
        }),
      },
    );

  Object.assign(client, {
    async events() {
      await captures.settle();
      return store.events();
    },
    async flush() {
      await captures.settle();
      await logger.flush();
    },
    async report(text?: unknown) {
      if (!upload) return uploadsAreOff();
      const note = text ? cutText(`${masked({ text: `${text}` }).text ?? ''}`, MAX_NOTE_LENGTH) : undefined;
      await captures.settle();
      logger.record({ priority: NOTICE, message: `Report${note ? `: ${note}` : ' sent'}` });
      return upload.report(note);
    },
    async open() {
      if (overlay) await overlay.open();
    },
    close: () => overlay && overlay.close(),
    clear() {
      captures.drain();
      if (upload) upload.clear();
      if (overlay) overlay.cleared();
      return store.clear();
    },
    async stop() {
      if (scope[RUNNING] === client) delete scope[RUNNING];
      captures.abandon();
      page.stop();
      await logger.shutdown();
    },
  });

  const overlay =
    config.overlay !== false &&
    'document' in scope &&
    createOverlayWriter(newPage(), optionsOf(config.overlay), {
      tab,
      events: () => (captures.drain(), store.events()),
      pending: requests.pending,
      clear: client.clear,
      report: upload ? client.report : undefined,
      intercept: (interceptor) => (requests.interceptor = interceptor),
    });
  if (overlay) requests.onChange = overlay.changed;

  try {
    for (const [writer, section] of [
      [store, config.store],
      [upload, config.upload],
      [overlay, config.overlay],
    ]) {
      if (writer)
        logger.addWriter(
          Object.assign(writer as Writer, { filters: optionsOf(section as { filters?: [] }).filters }),
        );
    }
  } catch (error) {
    for (const one of pages) one.stop();
    throw error;
  }
  Object.defineProperty(scope, RUNNING, { value: client, configurable: true });
  return client;
}
