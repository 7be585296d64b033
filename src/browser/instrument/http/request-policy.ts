import type { Config } from '../../../core/config/config.js';
import { optionsOf } from '../../../core/config/options-of.js';
import { matchesAny } from '../../../core/config/url-rules.js';
import { headerValue } from '../../../core/http/http-message.js';
import type { Header } from '../../../core/log/event.js';
import { absoluteUrl } from '../../platform/urls.js';

export interface RequestPolicy {
  maxBodyBytes: number;
  keepsBodies(url: string, hasFailed: boolean): boolean;
  ignores(url: string): boolean;
  addsHeadersTo(url: string): boolean;
  /** The headers to add to a request, less those that the page set itself. */
  headersFor(url: string, own: Header[]): Header[];
}

function randomHex(bytes: number): string {
  return [...crypto.getRandomValues(new Uint8Array(bytes))]
    .map((byte) => byte.toString(16).padStart(2, '0'))
    .join('');
}

/** Each origin with the slash after it, so that it is the start of no other origin's URLs. */
const prefixesOf = ({ origins = [] }: { origins?: string[] }): string[] =>
  origins.map((origin) => absoluteUrl(origin).replace(/(\/\/.*?\/).*/, '$1'));

/** A header of ours makes a cross-origin request need a preflight, so each goes only to the origins listed for it. */
export function requestPolicy({ capture, serverLogs, tracing }: Config): RequestPolicy {
  const { maxBodyBytes = 128 * 1024, bodies = 'all', ignore = [] } = optionsOf(capture);
  const additions = [
    { prefixes: prefixesOf(optionsOf(serverLogs)), name: 'x-firephp-version', value: () => '0.7.4' },
    {
      prefixes: prefixesOf(optionsOf(tracing)),
      name: 'traceparent',
      value: () => `00-${randomHex(16)}-${randomHex(8)}-01`,
    },
  ].filter(({ prefixes }) => prefixes.length);
  const additionsTo = (url: string) =>
    additions.filter(({ prefixes }) => prefixes.some((prefix) => url.startsWith(prefix)));

  return {
    maxBodyBytes,
    keepsBodies: (url, hasFailed) =>
      Array.isArray(bodies) ? matchesAny(bodies, url) : bodies === 'all' || (!!bodies && hasFailed),
    ignores: (url) => matchesAny(ignore, url),
    addsHeadersTo: (url) => additionsTo(url).length > 0,
    headersFor: (url, own) =>
      additionsTo(url)
        .filter(({ name }) => headerValue(own, name) === undefined)
        .map(({ name, value }) => [name, value()]),
  };
}
