import { headerValue } from '../../formats/http/http-message.js';
import type { Header } from '../../log/event.js';
import { absoluteUrl, uploadUrls } from '../../page/addresses.js';

export interface RequestOptions {
  /** The most of each body to keep. Default: 128 KiB. */
  maxBodyBytes?: number;
  /** Whose bodies to keep; `failed` is a status from 400 up, or no answer. Default: `all`. */
  bodies?: 'all' | 'failed' | false;
  /** Requests to leave alone: text found in the absolute URL, a pattern, or a test of it. Default: none. */
  ignore?: (string | RegExp | ((url: string) => boolean))[];
}

export interface RequestPolicy extends Required<Omit<RequestOptions, 'ignore'>> {
  decodesServerLogs: boolean;
  ignores(url: string, method?: string): boolean;
  /** The headers to add to a request, less those that the page set itself. Absent if no request gets any. */
  headersFor?(url: string, own?: Header[]): Header[];
}

const hex = (bytes: number): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');

/** A header of ours makes a cross-origin request need a preflight, so each goes only to the origins listed for it. */
export function requestPolicy(
  { maxBodyBytes = 128 * 1024, bodies = 'all', ignore = [] }: RequestOptions,
  serverLogs: { origins?: string[] } | false,
  traceOrigins: string[] = [],
): RequestPolicy {
  const prefixes = (origins: string[]) =>
    origins.map((origin) => absoluteUrl(origin).replace(/(\/\/.*?\/).*/, '$1'));
  const additions: [origins: string[], name: string, value: () => string][] = [
    [prefixes((serverLogs && serverLogs.origins) || []), 'x-firephp-version', () => '0.7.4'],
    [prefixes(traceOrigins), 'traceparent', () => `00-${hex(16)}-${hex(8)}-01`],
  ];
  const headersFor = (url: string, own: Header[] = []): Header[] =>
    additions
      .filter(
        ([origins, name]) =>
          origins.some((origin) => url.startsWith(origin)) && headerValue(own, name) === undefined,
      )
      .map(([, name, value]) => [name, value()]);
  return {
    maxBodyBytes,
    bodies,
    decodesServerLogs: !!serverLogs,
    ignores: (url, method) =>
      (method === 'POST' && uploadUrls.has(url)) ||
      ignore.some((rule) =>
        typeof rule === 'function'
          ? rule(url)
          : typeof rule === 'string'
            ? url.includes(rule)
            : url.match(rule),
      ),
    headersFor: additions.some(([origins]) => origins.length) ? headersFor : undefined,
  };
}
