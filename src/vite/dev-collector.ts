import { existsSync, writeFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { collectorHandler, type CollectorHandler } from '../collector/collector-handler.js';
import type { ErrorDetails } from '../log/event.js';
import { oneLine } from '../log/text.js';
import { keptMaps } from './kept-maps.js';
import { createServedMaps } from './served-maps.js';
import type { DevServer } from './vite-types.js';

interface DevCollectorOptions {
  basePath: string;
  data: string;
  /** Of the pages that this run of the server serves. */
  release: string;
}

const LOOPBACK_ADDRESS = /^((::ffff:)?127\.|::1$)/;

/** A collector with Vite's source maps. Throws if its database cannot be opened. */
export function devCollector(
  server: DevServer,
  { basePath, data, release }: DevCollectorOptions,
): CollectorHandler {
  const served = createServedMaps(server);
  const sourceMapFor = keptMaps(join(data, 'vite-maps'), release, served.find);
  const isNewFolder = !existsSync(data);
  const collector = collectorHandler({
    basePath,
    data,
    sourceMapFor,
    // A map is kept as its report arrives, since the report may be first opened after a restart.
    logger: { record: ({ error }) => new Set(scriptsOf(error)).forEach((url) => sourceMapFor(url, release)) },
    onError: (error) => server.config.logger.warn(`glowbug: ${oneLine(String(error))}`),
  });
  if (isNewFolder) writeFileSync(join(data, '.gitignore'), '*\n');

  function handle(request: IncomingMessage, response: ServerResponse, next?: () => void): void {
    const { url = '', headers, socket } = request;
    if (!url.startsWith(basePath)) {
      response.once('finish', () => response.statusCode < 400 && served.remember(url));
      return next?.();
    }
    // With `--host`, a phone may upload. Its Host header alone would not keep it from reading.
    if (url !== `${basePath}/reports` && !LOOPBACK_ADDRESS.test(socket.remoteAddress ?? '')) {
      response.writeHead(403).end('Reports are read only on the machine that runs Vite.');
      return;
    }
    // With `server.https`, Vite speaks HTTP/2.
    headers.host ??= headers[':authority'] as string | undefined;
    collector.handle(request, response, next);
  }

  return { handle, close: collector.close };
}

function scriptsOf(error: ErrorDetails | undefined): string[] {
  if (!error) return [];
  const { frames = [], cause, errors = [] } = error;
  return [...frames.flatMap(({ file }) => file ?? []), ...[cause, ...errors].flatMap(scriptsOf)];
}
