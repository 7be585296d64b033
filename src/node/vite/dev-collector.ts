import { existsSync, writeFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { collectorHandler, type CollectorHandler } from '../collector/collector-handler.js';
import { oneLine } from '../../core/log/text.js';
import { createServedMaps } from './served-maps.js';
import type { DevServer } from './vite-types.js';

interface DevCollectorOptions {
  basePath: string;
  data: string;
  /** Of the pages that this run of the server serves. */
  release: string;
}

/** A collector with Vite's source maps. Throws if its database cannot be opened. */
export function devCollector(
  server: DevServer,
  { basePath, data, release }: DevCollectorOptions,
): CollectorHandler {
  const served = createServedMaps(server);
  const isNewFolder = !existsSync(data);
  const collector = collectorHandler({
    basePath,
    data,
    sourceMapFor: (url, reported, userAgent) =>
      reported === release ? served.find(url, userAgent) : undefined,
    onError: (error) => server.config.logger.warn(`glowbug: ${oneLine(String(error))}`),
  });
  if (isNewFolder) writeFileSync(join(data, '.gitignore'), '*\n');

  function handle(request: IncomingMessage, response: ServerResponse, next?: () => void): void {
    const { url = '' } = request;
    response.once(
      'finish',
      () => response.statusCode < 400 && served.remember(url, request.headers['user-agent']),
    );
    collector.handle(request, response, next);
  }

  return { handle, close: collector.close };
}
