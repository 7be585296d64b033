import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Logger } from '../../core/log/logger.js';
import { DEFAULT_DATA_FOLDER } from '../collector/collector-handler.js';
import { startCollector } from '../collector/collector.js';
import { scriptTag } from '../../core/formats/collector-api.js';
import { decodeJsonText } from '../../core/json/json-text.js';
import { createLogger } from '../logger/create-logger.js';
import { printError } from '../platform/print-error.js';
import { flagError, parseAmount, parseFlags, SIZE_UNITS, TIME_UNITS } from './flags.js';

const FLAGS = {
  port: { type: 'string' },
  host: { type: 'string' },
  data: { type: 'string' },
  token: { type: 'string' },
  origin: { type: 'string', multiple: true },
  'max-age': { type: 'string' },
  'max-size': { type: 'string' },
  'max-upload': { type: 'string' },
  rate: { type: 'string' },
  'trust-proxy': { type: 'boolean' },
  'source-maps': { type: 'string' },
  'public-url': { type: 'string' },
  config: { type: 'string' },
} as const;

export async function collect(args: string[]): Promise<void> {
  const flags = parseFlags(args, FLAGS);
  const options = {
    port: flags.port === undefined ? undefined : parsePort(flags.port),
    host: flags.host,
    data: resolve(flags.data ?? DEFAULT_DATA_FOLDER),
    token: flags.token ?? (process.env.GLOWBUG_TOKEN || undefined),
    origins: flags.origin?.flatMap((list) => list.split(',')).map(parseOrigin),
    maxAge: parseAmount('max-age', flags['max-age'], TIME_UNITS),
    maxBytes: parseAmount('max-size', flags['max-size'], SIZE_UNITS),
    maxUploadBytes: parseAmount('max-upload', flags['max-upload'], SIZE_UNITS),
    rate: parseAmount('rate', flags.rate),
    trustProxy: flags['trust-proxy'],
    sourceMaps: flags['source-maps'],
    publicUrl: flags['public-url'] === undefined ? undefined : parsePublicUrl(flags['public-url']),
  };
  const logger = flags.config === undefined ? undefined : await loadLogger(flags.config);
  const collector = await startCollector({ ...options, logger });

  // A second signal finds no listener, and ends the process at once.
  const stop = () => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    collector
      .close()
      .then(() => logger?.shutdown())
      .catch(printError)
      // A client that the config file opened would keep the process alive.
      .finally(() => process.exit());
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  console.log(`Glowbug is collecting at ${collector.url}`);
  console.log(`Pages upload to ${collector.url}/reports and reports are kept in ${options.data}`);
  const tag = scriptTag(options.publicUrl ?? `${collector.url}/`);
  console.log(`Put this first in a page's <head>:\n\n  ${tag}\n`);
  console.log(
    `In production use the loader instead, which blocks the page far less:\n\n  ${tag.replace('/glowbug.min.js"', '/glowbug.loader.min.js"')}\n`,
  );
}

function parsePort(given: string): number {
  if (/^\d{1,5}$/.test(given) && Number(given) <= 65_535) return Number(given);
  throw flagError('port', given, 'a whole number from 0 to 65535');
}

function parsePublicUrl(given: string): string {
  const url = /^https?:/i.test(given) && URL.canParse(given) ? new URL(given) : undefined;
  if (url) return url.origin + url.pathname.replace(/\/?$/, '/');
  throw flagError('public-url', given, 'an address such as https://shop.example/glowbug/');
}

function parseOrigin(given: string): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url?.host && url.pathname.length <= 1) return `${url.protocol}//${url.host}`;
  throw flagError('origin', given, 'an origin with no path, such as https://shop.example');
}

async function loadLogger(path: string): Promise<Logger> {
  try {
    const config: unknown = /\.[cm]?[jt]s$/.test(path)
      ? ((await import(pathToFileURL(path).href)) as { default?: unknown }).default
      : JSON.parse(decodeJsonText(await readFile(path)).text);
    if (!config || typeof config !== 'object' || Array.isArray(config)) {
      throw new Error('it must hold, or export as default, an object such as { "writers": [] }');
    }
    return createLogger({ onError: printError, ...config });
  } catch (cause) {
    const reason = (cause as Error).message.replace(/^Glowbug: /, '');
    throw new Error(`Cannot use --config ${path}: ${reason}`, { cause });
  }
}
