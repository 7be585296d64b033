import type { IncomingMessage, ServerResponse } from 'node:http';
import { AnyMap } from '@jridgewell/trace-mapping';
import { withSoundDetails } from '../formats/events/checked-event.js';
import { aCount, aFunction, aString, check, shape, verify } from '../log/checks.js';
import type { LogEvent } from '../log/event.js';
import type { Logger } from '../log/logger.js';
import type { Report } from '../log/report.js';
import { aLogger } from '../server/checks.js';
import { printError } from '../server/print-error.js';
import { openDatabase } from './database.js';
import { startPruning } from './prune.js';
import { checkToken } from './read-access.js';
import { readHandler, sendFailure } from './read-handler.js';
import { createReadRoutes } from './read-routes.js';
import { isRecorderPath, recorderFiles } from './recorder-files.js';
import { createReportSaver, DAY_MS } from './report-saver.js';
import { openSourceMapFolder, type FindSourceMap } from './source-map-folder.js';
import { UPLOAD_LIMIT_KEYS, uploadHandler, type UploadLimits } from './upload-handler.js';

/** A source map as JSON text or as its parsed value, or nothing if the script has none. */
type GivenSourceMap = string | object | null | undefined;

export interface CollectorHandlerOptions extends UploadLimits {
  /** The path under which it answers, such as `/__glowbug`. Default: the root. */
  basePath?: string;
  /** The folder of the database. Default: `.glowbug`. */
  data?: string;
  /** Needed to read reports. Without one, only a browser or program on this machine can read them. */
  token?: string;
  /** Milliseconds for which a report is kept. Default: 30 days. */
  maxAge?: number;
  /** The size of the database, past which the oldest reports go. Default: 1 GiB. */
  maxBytes?: number;
  /** A folder of `.map` files. Default: none. */
  sourceMaps?: string;
  /** Gives the map of a script, and is asked before `sourceMaps`. Both arguments come from uploads. Default: none. */
  sourceMapFor?: (scriptUrl: string, release?: string) => GivenSourceMap | Promise<GivenSourceMap>;
  /** Gets each new event once it is stored, with `extra.report`. It stays yours to shut down. Default: none. */
  logger?: Pick<Logger, 'record'>;
  /** Hears of the collector's own faults. Default: a line on standard error. */
  onError?: (error: unknown) => void;
}

export interface CollectorHandler {
  /** For node:http, Connect or Express. A request outside `basePath` goes to `next`, or gets a 404. */
  handle: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** Closes the database. */
  close: () => Promise<void>;
}

export const DEFAULT_DATA_FOLDER = '.glowbug';
const DEFAULT_MAX_AGE_MS = 30 * DAY_MS;
const DEFAULT_MAX_BYTES = 1024 ** 3;

export const HANDLER_KEYS = {
  ...UPLOAD_LIMIT_KEYS,
  basePath: check(
    'a path such as "/glowbug"',
    (value) => typeof value === 'string' && /^(\/[^/?#\\]+)*\/?$/.test(value),
  ),
  data: aString,
  token: aString,
  maxAge: aCount,
  maxBytes: aCount,
  sourceMaps: aString,
  sourceMapFor: aFunction,
  logger: aLogger,
  onError: aFunction,
};

/** The whole collector, to mount in another server. */
export function collectorHandler(options: CollectorHandlerOptions = {}): CollectorHandler {
  verify(shape(HANDLER_KEYS), options, 'options');
  const { token, logger, sourceMapFor, onError = printError } = options;
  const { maxAge = DEFAULT_MAX_AGE_MS, maxBytes = DEFAULT_MAX_BYTES } = options;
  const { origins, rate, maxUploadBytes, trustProxy } = options;
  const basePath = (options.basePath ?? '').replace(/\/$/, '');
  checkToken(token, trustProxy ? 'Behind a proxy' : undefined);
  const inFolder =
    options.sourceMaps === undefined ? undefined : openSourceMapFolder(options.sourceMaps, onError);
  const findMap: FindSourceMap = async (scriptUrl, release) => {
    const given = await sourceMapFor?.(scriptUrl, release);
    return given ? new AnyMap(given as string) : inFolder?.(scriptUrl, release);
  };
  const db = openDatabase(options.data ?? DEFAULT_DATA_FOLDER, 'write');
  const save = createReportSaver(db);
  const pruning = startPruning(db, { maxAge, maxBytes }, onError);
  const read = readHandler(createReadRoutes(db, findMap), token);
  const serveRecorder = recorderFiles();

  async function onReport(report: Report): Promise<void> {
    const fresh = await save(report);
    pruning.request();
    if (logger) for (const event of fresh) logger.record(withReport(event, report));
  }
  const upload = uploadHandler({ origins, rate, maxUploadBytes, trustProxy, onReport, onError });

  async function route(request: IncomingMessage, response: ServerResponse, target: string): Promise<void> {
    const path = target.replace(/\?.*/s, '');
    // The page's addresses are relative, so its own must end in a slash.
    if (!path) response.writeHead(308, { location: `.${basePath.replace(/.*\//, '/')}/` }).end();
    else if (/^\/reports\/?$/.test(path)) await upload(request, response);
    else if (isRecorderPath(path)) await serveRecorder(request, response, path);
    else await read(request, response, target);
  }

  return {
    handle(request, response, next) {
      const { url = '' } = request;
      const target = url.slice(basePath.length);
      if (url.startsWith(basePath) && /^([/?]|$)/.test(target))
        route(request, response, target).catch((error: unknown) => sendFailure(response, error, onError));
      else if (next) next();
      else response.writeHead(404).end();
    },
    async close() {
      await pruning.stop();
      // libsql leaves the log unmerged on closing, and a copy of the main file alone would then lack reports.
      db.get('PRAGMA wal_checkpoint(TRUNCATE)');
      db.close();
    },
  };
}

function withReport(event: LogEvent, { id, release, user }: Report): LogEvent {
  const report = { id, ...(release && { release }), ...(user !== undefined && { user }) };
  return withSoundDetails({ ...event, extra: { ...event.extra, report } });
}
