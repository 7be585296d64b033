import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { aCount, aFunction, aString, shape, verify } from '../log/checks.js';
import type { LogEvent } from '../log/event.js';
import type { Logger } from '../log/logger.js';
import type { Report } from '../log/report.js';
import { aLogger, aWholeNumber } from '../server/checks.js';
import { printError } from '../server/print-error.js';
import { openDatabase } from './database.js';
import { startPruning } from './prune.js';
import { isLoopback } from './read-access.js';
import { readHandler } from './read-handler.js';
import { createReadRoutes } from './read-routes.js';
import { createReportSaver, DAY_MS } from './report-saver.js';
import { withSoundDetails } from '../formats/events/checked-event.js';
import { openSourceMapFolder } from './source-map-folder.js';
import { UPLOAD_LIMIT_KEYS, uploadHandler, type UploadLimits } from './upload-handler.js';

export interface CollectorOptions extends UploadLimits {
  /** 0 picks a free one. Default: 4600. */
  port?: number;
  /** Default: `127.0.0.1`. */
  host?: string;
  /** The folder of the database. Default: `.glowbug`. */
  data?: string;
  /** Needed to read reports. Required unless `host` is a loopback address and there is no proxy. */
  token?: string;
  /** Milliseconds for which a report is kept. Default: 30 days. */
  maxAge?: number;
  /** The size of the database, past which the oldest reports go. Default: 1 GiB. */
  maxBytes?: number;
  /** A folder of `.map` files. Default: none. */
  sourceMaps?: string;
  /** Gets each new event once it is stored, with `extra.report`. It stays yours to shut down. Default: none. */
  logger?: Pick<Logger, 'record'>;
  /** Hears of the collector's own faults. Default: a line on standard error. */
  onError?(error: unknown): void;
}

export interface Collector {
  url: string;
  /** Lets requests under way finish, for up to five seconds. */
  close(): Promise<void>;
}

export const DEFAULT_DATA_FOLDER = '.glowbug';
const DEFAULT_PORT = 4600;
const DEFAULT_MAX_AGE_MS = 30 * DAY_MS;
const DEFAULT_MAX_BYTES = 1024 ** 3;
const MIN_TOKEN_LENGTH = 12;
const REQUEST_TIMEOUT_MS = 60_000;
const CLOSE_TIMEOUT_MS = 5000;
const IDLE_SWEEP_MS = 50;

const OPTIONS = shape({
  ...UPLOAD_LIMIT_KEYS,
  port: aWholeNumber(0, 65_535),
  host: aString,
  data: aString,
  token: aString,
  maxAge: aCount,
  maxBytes: aCount,
  sourceMaps: aString,
  logger: aLogger,
  onError: aFunction,
});

/** Starts what `glowbug collect` runs: uploads at `POST /reports`, and the web page at `/`. */
export async function startCollector(options: CollectorOptions = {}): Promise<Collector> {
  verify(OPTIONS, options, 'options');
  const { port = DEFAULT_PORT, host = '127.0.0.1', token, logger, onError = printError } = options;
  const { maxAge = DEFAULT_MAX_AGE_MS, maxBytes = DEFAULT_MAX_BYTES } = options;
  const { origins, rate, maxUploadBytes, trustProxy } = options;
  checkToken(token, host, trustProxy);
  const findMap =
    options.sourceMaps === undefined ? undefined : openSourceMapFolder(options.sourceMaps, onError);
  const db = openDatabase(options.data ?? DEFAULT_DATA_FOLDER, 'write');
  const save = createReportSaver(db);
  const pruning = startPruning(db, { maxAge, maxBytes }, onError);
  const read = readHandler(createReadRoutes(db, findMap), token, onError);

  async function onReport(report: Report): Promise<void> {
    const fresh = await save(report);
    pruning.request();
    if (logger) for (const event of fresh) logger.record(withReport(event, report));
  }
  const upload = uploadHandler({ origins, rate, maxUploadBytes, trustProxy, onReport, onError });

  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    void (/^\/reports\/?(\?|$)/.test(request.url ?? '') ? upload : read)(request, response);
  });
  async function release(): Promise<void> {
    await pruning.stop();
    // libsql leaves the log unmerged on closing, and a copy of the main file alone would then lack reports.
    db.get('PRAGMA wal_checkpoint(TRUNCATE)');
    db.close();
  }
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    await release();
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : message;
    throw new Error(`Cannot listen on ${host}:${port}: ${reason}. Choose another --port or --host.`, {
      cause,
    });
  }
  server.on('error', onError);
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () => closeServer(server).then(release),
  };
}

function checkToken(token: string | undefined, host: string, trustProxy?: boolean): void {
  const advice = `Set GLOWBUG_TOKEN, or pass --token, to a secret of at least ${MIN_TOKEN_LENGTH} characters.`;
  if (token !== undefined && token.length < MIN_TOKEN_LENGTH)
    throw new Error(`The token is too short. ${advice}`);
  if (token || (isLoopback(host) && !trustProxy)) return;
  const where = trustProxy ? 'Behind a proxy' : `On ${host || 'every address'}`;
  throw new Error(`${where}, others could read the reports, so a token is needed. ${advice}`);
}

function withReport(event: LogEvent, { id, release, user }: Report): LogEvent {
  const report = { id, ...(release && { release }), ...(user !== undefined && { user }) };
  return withSoundDetails({ ...event, extra: { ...event.extra, report } });
}

async function closeServer(server: Server): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), CLOSE_TIMEOUT_MS);
  // Node closes the idle connections once; those that were busy would linger for their keep-alive time.
  const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
  await new Promise((resolve) => server.close(resolve));
  clearTimeout(deadline);
  clearInterval(sweep);
}
