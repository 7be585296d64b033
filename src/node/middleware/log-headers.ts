import { encodeChromeLogger } from '../../core/formats/server-logs/chrome-logger-encoder.js';
import { DEBUG_OPTIONS_HEADER } from '../../core/formats/server-logs/debug-options.js';
import { toHeaderJson } from '../../core/formats/server-logs/header-json.js';
import type { ServerLine } from '../../core/formats/server-logs/server-line.js';
import { encodeWildfire } from '../../core/formats/server-logs/wildfire-encoder.js';
import type { Header } from '../../core/log/event.js';
import { fitLines, headerBytes } from './header-budget.js';

export const ENCODERS = { wildfire: encodeWildfire, chromelogger: encodeChromeLogger };

export interface LogHeaderOptions {
  /** Default: `wildfire`. */
  protocol?: keyof typeof ENCODERS;
  /** For all of a response's headers, the application's included. Default: 4,096, which nginx passes as it comes. */
  maxHeaderBytes?: number;
  /** The switches that the overlay offers: name to description. Default: none. */
  debugOptions?: Record<string, string>;
}

const DEFAULT_MAX_HEADER_BYTES = 4096;
/** The status line, and what the server adds by itself: Date, Connection, Keep-Alive and the body's framing. */
const IMPLICIT_HEADER_BYTES = 200;
const EXPOSE_HEADER = 'access-control-expose-headers';
/** A CDN obeys one of these in place of Cache-Control. `CDN-Cache-Control` has a variant for each vendor. */
const CDN_HEADER = /^(.+-cache-control|surrogate-control|edge-control)$/;

/** The headers to set on an authorised response that has the headers `existing`. */
export function logHeaders(
  existing: Header[],
  lines: ServerLine[],
  dropped: number,
  { protocol = 'wildfire', maxHeaderBytes = DEFAULT_MAX_HEADER_BYTES, debugOptions = {} }: LogHeaderOptions,
): Header[] {
  const valuesOf = (wanted: string) => existing.flatMap(([name, value]) => (name === wanted ? value : []));
  const total = lines.length + dropped;
  const fixed: Header[] = [
    ['cache-control', privateCaching(valuesOf('cache-control').join(), total > 0)],
    ...existing.flatMap(withoutSharedCaching),
  ];
  const switches = Object.entries(debugOptions).map(([name, description]) => ({ name, description }));
  const listing: Header[] = switches.length ? [[DEBUG_OPTIONS_HEADER, toHeaderJson(switches)]] : [];

  /** Another origin's script reads only the headers that are named, and with credentials no wildcard counts. */
  function exposed(headers: Header[]): Header[] {
    const names = [...listing, ...headers].map(([name]) => name);
    const exposure: Header = [EXPOSE_HEADER, [...valuesOf(EXPOSE_HEADER), ...names].join(',')];
    const crossOrigin = names.length && valuesOf('access-control-allow-origin').length;
    return [...listing, ...headers, ...(crossOrigin ? [exposure] : [])];
  }

  if (!total) return [...fixed, ...exposed([])];
  const room = maxHeaderBytes - IMPLICIT_HEADER_BYTES - headerBytes([...existing, ...fixed]);
  const fitted = fitLines(lines, dropped, room, (some) => exposed(ENCODERS[protocol](some)));
  const excuse = [
    ...valuesOf('server-timing'),
    `glowbug;desc="No room for ${total} lines in maxHeaderBytes"`,
  ];
  return [...fixed, ...(fitted ?? exposed([['server-timing', excuse.join(', ')]]))];
}

/**
 * A shared cache would hand one developer's logs to every visitor. The browser's own would show them again for a
 * later request, on a hit or after a 304.
 */
function privateCaching(cacheControl: string, hasLines: boolean): string {
  const others = cacheControl
    .replace(/private="[^"]*"/gi, '')
    .split(',')
    .map((directive) => directive.trim())
    .filter((directive) => directive && !/^(public|private|s-maxage)\b/i.test(directive));
  const noStore = hasLines && !others.includes('no-store') ? ['no-store'] : [];
  return ['private', ...others, ...noStore].join(', ');
}

function withoutSharedCaching([name]: Header): Header[] {
  if (name === 'x-accel-expires') return [[name, '0']];
  return CDN_HEADER.test(name) ? [[name, 'no-store']] : [];
}
