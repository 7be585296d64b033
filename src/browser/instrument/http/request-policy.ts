import { headerValue } from '../../../core/http/http-message.js';
import type { Header } from '../../../core/log/event.js';
import { absoluteUrl, uploadUrls } from '../../platform/urls.js';
import type { RequestOptions, UrlRule } from '../../../core/config/capture-options.js';

/** The origins whose requests get each header that Glowbug can add. */
export interface HeaderOrigins {
  serverLogs: string[];
  tracing: string[];
}

export interface RequestPolicy
  extends Required<Pick<RequestOptions, 'maxBodyBytes' | 'bodies'>>, Pick<RequestOptions, 'priority'> {
  decodesServerLogs: boolean;
  ignores(url: string, method?: string): boolean;
  addsHeadersTo(url: string): boolean;
  /** The headers to add to a request, less those that the page set itself. */
  headersFor(url: string, own: Header[]): Header[];
}

function randomHex(bytes: number): string {
  return [...crypto.getRandomValues(new Uint8Array(bytes))]
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join('');
}

function matches(rule: UrlRule, url: string): boolean {
  if (typeof rule === 'function') return rule(url);
  return typeof rule === 'string' ? url.includes(rule) : url.search(rule) >= 0;
}

/** An origin with the slash after it, so that it is the start of no other origin's URLs. */
const urlPrefix = (origin: string): string => absoluteUrl(origin).replace(/(\/\/.*?\/).*/, '$1');

/** A header of ours makes a cross-origin request need a preflight, so each goes only to the origins listed for it. */
export function requestPolicy(
  options: RequestOptions & { decodesServerLogs: boolean },
  origins: HeaderOrigins,
): RequestPolicy {
  const { maxBodyBytes = 128 * 1024, bodies = 'all', ignore = [], priority, decodesServerLogs } = options;
  const additions = [
    { prefixes: origins.serverLogs.map(urlPrefix), name: 'x-firephp-version', value: () => '0.7.4' },
    {
      prefixes: origins.tracing.map(urlPrefix),
      name: 'traceparent',
      value: () => `00-${randomHex(16)}-${randomHex(8)}-01`,
    },
  ].filter(({ prefixes }) => prefixes.length);
  const additionsTo = (url: string) =>
    additions.filter(({ prefixes }) => prefixes.some((prefix) => url.startsWith(prefix)));

  return {
    maxBodyBytes,
    bodies,
    priority,
    decodesServerLogs,
    ignores: (url, method) =>
      (method === 'POST' && uploadUrls.has(url)) || ignore.some((rule) => matches(rule, url)),
    addsHeadersTo: (url) => additionsTo(url).length > 0,
    headersFor: (url, own) =>
      additionsTo(url)
        .filter(({ name }) => headerValue(own, name) === undefined)
        .map(({ name, value }) => [name, value()]),
  };
}
