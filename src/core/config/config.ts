import { CAPTURE_NAMES, type CaptureOptions } from './capture-options.js';
import type { BuiltInPlugins } from '../log/built-in-plugins.js';
import {
  aBoolean,
  aCount,
  aFunction,
  anything,
  aPriority,
  aRegExp,
  aString,
  check,
  either,
  listOf,
  oneOf,
  recordOf,
  shape,
  type Check,
} from '../log/checks.js';
import { LOGGER_CONFIG_KEYS } from '../log/factory.js';
import type { MaskOptions } from '../mask/mask-processor.js';
import type { LoggerConfig, Plugins, WriterParts } from '../log/plugin-types.js';
import type { Writer } from '../log/writer.js';
import type { StoreOptions } from './store-options.js';
import type { UploadOptions } from './upload-options.js';

export interface OverlayOptions {
  /** Such as `Ctrl+Shift+KeyD`, or false for none. Default: `Ctrl+Backquote`. */
  shortcut?: string | false;
  /** Whether errors show a badge. Default: on localhost, and once the overlay has been opened in this browser. */
  badge?: boolean;
  /** Who may open it, by any means. A function is asked at each opening. Default: true. */
  allow?: boolean | (() => boolean | Promise<boolean>);
}

/** The plug-in names of a browser: the built-in ones, and the recorder's three writers. */
export type BrowserPlugins = BuiltInPlugins & {
  writers: {
    store(options: StoreOptions & { database?: string }): Writer;
    upload(options: UploadOptions): Writer;
    overlay(options: OverlayOptions): Writer;
  };
};

type Filtered<Options, Own extends Plugins> = Options &
  Pick<WriterParts<NoInfer<BrowserPlugins & Own>>, 'filters'>;

/** docs/config.md describes every key. */
export interface Config<Own extends Plugins = Record<never, never>> extends LoggerConfig<
  BrowserPlugins,
  Own
> {
  /** False patches, stores and sends nothing. Default: true. */
  enabled?: boolean;
  /** Default: everything. */
  capture?: CaptureOptions | boolean;
  /** A list is short for `names`, and a function for `hook`. Only false turns masking off. Default: true. */
  redact?: MaskOptions | MaskOptions['names'] | MaskOptions['hook'] | boolean;
  /** False keeps the record and the outbox in memory. Default: true. */
  store?: Filtered<StoreOptions, Own> | boolean;
  /** Off until it has a `url`. */
  upload?: Filtered<Partial<UploadOptions>, Own> | false;
  /** Default: true. */
  overlay?: Filtered<OverlayOptions, Own> | boolean;
  /** Logs in responses are decoded unless this is false. Requests to `origins` also ask for them. Default: no origins. */
  serverLogs?: { origins?: string[] } | boolean;
  /** Requests to `origins` get a `traceparent` header. Default: no origins. */
  tracing?: { origins?: string[] };
  /** On every report. */
  release?: string;
  /** Who is signed in, for every report. A function is asked at each event, so it has to be quick. */
  user?: unknown;
  /** Hears of Glowbug's own faults, each once. They are also in the record, with the source `glowbug`. */
  onError?: (error: unknown) => void;
}

/** Modifiers, then a physical key by its `KeyboardEvent.code`; a letter, a digit or a backquote may stand for its key. */
const SHORTCUT = /^((Ctrl|Alt|Shift|Meta)\+)*([A-Z]\w*|[a-z\d`])$/;

const aSize = check('a number from 0', (value) => typeof value === 'number' && value >= 0);
const textOrPattern = [aString, aRegExp];
const names = listOf(either(...textOrPattern));
const urlRules = listOf(either(...textOrPattern, aFunction));
const origins = listOf(
  check('an origin such as "https://api.example.com", or "/"', (value) =>
    /^(https?:\/\/[^/*]+|\/$)/.test(value as string),
  ),
);

export const STORE_KEYS = { maxEvents: aCount, maxBytes: aCount, maxAge: aCount };
export const UPLOAD_KEYS = {
  url: aString,
  on: either(aPriority, aFunction),
  context: aSize,
  maxContextBytes: aSize,
  headers: recordOf(aString),
  format: oneOf('json', 'otlp'),
  sample: check('a number from 0 to 1', (value) => typeof value === 'number' && value >= 0 && value <= 1),
  gzip: aBoolean,
};
export const OVERLAY_KEYS = {
  shortcut: check(
    'false or keys such as "Ctrl+Shift+KeyD"',
    (value) => value === false || (typeof value === 'string' && SHORTCUT.test(value)),
  ),
  badge: aBoolean,
  allow: either(aBoolean, aFunction),
};

const section = (keys: Record<string, Check>) => either(aBoolean, shape(keys));
const filters = listOf(anything);

export const CONFIG_KEYS = {
  enabled: aBoolean,
  capture: section({
    clicks: aBoolean,
    inputs: oneOf(true, false, 'values'),
    maxBodyBytes: aSize,
    bodies: either(oneOf('all', 'failed', false), urlRules),
    ignore: urlRules,
    firstParty: urlRules,
    thirdParty: urlRules,
    priority: aFunction,
    storage: listOf(aString),
    screen: section({ unmask: listOf(aString), block: listOf(aString) }),
    ...Object.fromEntries(CAPTURE_NAMES.map((name) => [name, aBoolean])),
  }),
  redact: either(section({ names, hook: aFunction }), names, aFunction),
  store: section({ ...STORE_KEYS, filters }),
  upload: either(oneOf(false), shape({ ...UPLOAD_KEYS, filters })),
  overlay: section({ ...OVERLAY_KEYS, filters }),
  serverLogs: section({ origins }),
  tracing: shape({ origins }),
  release: aString,
  user: anything,
  ...LOGGER_CONFIG_KEYS,
};
