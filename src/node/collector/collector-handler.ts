import type { IncomingMessage, ServerResponse } from 'node:http';
import { aCount, aFunction, aString, check, shape, verify } from '../../core/log/checks.js';
import type { Report } from '../../core/log/report.js';
import { aLogger } from '../platform/checks.js';
import { printError } from '../platform/print-error.js';
import { startAlerts, type AlertLogger, type AlertOptions } from './alerts.js';
import { openDatabase } from './store/database.js';
import { createHealth } from './health.js';
import { startRegrouping } from './maps/regrouping.js';
import { openSourceMapFolder } from './maps/source-map-folder.js';
import { createPacer } from './pacer.js';
import { createStackMapper, type SourceMapOptions } from './maps/stack-mapper.js';
import { forwardEvents } from './forward-events.js';
import { checkToken } from './read/read-access.js';
import { readHandler, send, sendError } from './read/read-handler.js';
import { createReadRoutes, json } from './read/read-routes.js';
import { isRecorderPath, recorderFiles } from './read/recorder-files.js';
import { senderOf } from './receive/sender.js';
import {
  createUploadRoute,
  isSummary,
  UPLOAD_LIMIT_KEYS,
  type UploadLimits,
} from './receive/upload-handler.js';
import { HttpError } from './http-error.js';
import { createEraser } from './store/eraser.js';
import { maxFailuresIn } from './store/expire-totals.js';
import { startPruning } from './store/prune.js';
import { createReportSaver } from './store/report-saver.js';
import { uploadedMapFinder } from './store/uploaded-maps.js';
import { DAY_MS } from './store/variants.js';

export interface CollectorHandlerOptions extends UploadLimits, SourceMapOptions, AlertOptions {
  /** The path under which it is served, such as `/__glowbug`. Default: the root. */
  basePath?: string;
  /** The folder of the database. Default: `.glowbug`. */
  data?: string;
  /** Needed to read reports. Without one, only a browser or program on this machine can read them. */
  token?: string;
  /** Milliseconds for which a report is kept. Default: 30 days. */
  maxAge?: number;
  /** The size of the database, at which the reports least worth keeping are deleted. Default: 1 GiB. */
  maxBytes?: number;
  /** Gets each new event once it is stored, with `extra.report`, and the alerts. It stays yours to shut down. Default: none. */
  logger?: AlertLogger;
  /** Called with the collector's own errors. Default: a line on standard error. */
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
/** One report, with all its parts, may take the smaller of these. */
const MAX_REPORT = { bytes: 64 * 1024 ** 2, shareOfStore: 0.6 };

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
  alertDelay: aCount,
  publicUrl: check(
    'an http or https URL',
    (value) => typeof value === 'string' && /^https?:\/\/[^\s?#]+$/.test(value),
  ),
  onError: aFunction,
};

/** The whole collector, to mount in another server. */
export function collectorHandler(options: CollectorHandlerOptions = {}): CollectorHandler {
  verify(shape(HANDLER_KEYS), options, 'options');
  const { token, logger, onError = printError } = options;
  const { maxAge = DEFAULT_MAX_AGE_MS, maxBytes = DEFAULT_MAX_BYTES } = options;
  const { origins, rate, maxUploadBytes, trustProxy } = options;
  const basePath = (options.basePath ?? '').replace(/\/$/, '');
  checkToken(token, trustProxy ? 'Behind a proxy' : undefined);
  const inFolder = options.sourceMaps === undefined ? undefined : openSourceMapFolder(options.sourceMaps);
  const db = openDatabase(options.data ?? DEFAULT_DATA_FOLDER, 'write', maxBytes);
  const mapper = createStackMapper({ ...options, inFolder, uploaded: uploadedMapFinder(db) }, onError);
  const maxReportBytes = Math.floor(Math.min(MAX_REPORT.bytes, maxBytes * MAX_REPORT.shareOfStore));
  const keepsAlerts = !!logger;
  const save = createReportSaver(db, { maxReportBytes, maxFailures: maxFailuresIn(maxBytes), keepsAlerts });
  const pacer = createPacer();
  const eraser = createEraser(db, pacer, onError);
  const pruning = startPruning(db, { maxAge, maxBytes }, onError);
  const alerts = logger && startAlerts(db, logger, options, onError);
  const regrouping = startRegrouping(db, mapper, {
    keepsAlerts,
    pause: pacer.pause,
    polls: !!(inFolder ?? options.sourceMapFor),
    onRegrouped: () => alerts?.request(),
    onError,
  });
  const health = createHealth(db);
  const read = readHandler(createReadRoutes({ db, mapper, pacer, eraser, regrouping, maxBytes }), token);
  const serveRecorder = recorderFiles();

  async function onReport(report: Report, request: IncomingMessage): Promise<object> {
    pacer.noteUpload();
    const context = {
      origin: request.headers.origin,
      sender: senderOf(request, trustProxy),
      mappings: await mapper.mapEvents(report.events, report.release, report.userAgent),
      isSummary: isSummary(request),
    };
    const saved = await save(report, context).catch((error: unknown) => {
      if (!(error instanceof HttpError)) health.noteSave(false);
      throw error;
    });
    health.noteSave(true);
    if (logger) forwardEvents(logger, report, saved);
    if (saved.hasAlerts) alerts?.request();
    await pruning.noteUpload();
    return { wanted: saved.isWanted };
  }
  const upload = createUploadRoute({
    origins,
    rate,
    maxUploadBytes,
    trustProxy,
    onReport,
    onError,
    takesSummaries: true,
  });

  async function route(request: IncomingMessage, response: ServerResponse, target: string): Promise<void> {
    const path = target.replace(/\?.*/s, '');
    // The page's addresses are relative, so its own must end in a slash.
    if (!path) response.writeHead(308, { location: `.${basePath.replace(/.*\//, '/')}/` }).end();
    else if (/^\/reports\/?$/.test(path)) await upload(request, response);
    else if (isRecorderPath(path)) await serveRecorder(request, response, path);
    else if (path !== '/health') await read(request, response, target);
    else if (health.canStore()) send(response, 200, json({ status: 'ok' }));
    else send(response, 503, json({ status: 'cannot store' }));
  }

  return {
    handle(request, response, next) {
      const { url = '' } = request;
      const target = url.slice(basePath.length);
      if (url.startsWith(basePath) && /^([/?]|$)/.test(target))
        route(request, response, target).catch((error: unknown) => sendError(response, error, onError));
      else if (next) next();
      else response.writeHead(404).end();
    },
    async close() {
      alerts?.stop();
      eraser.stop();
      await Promise.all([pruning.stop(), regrouping.stop()]);
      // libsql leaves the log unmerged on closing, and a copy of the main file alone would then lack reports.
      db.checkpoint();
      db.close();
    },
  };
}
