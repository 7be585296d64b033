import type { IncomingMessage } from 'node:http';
import { isIPv4, isIPv6 } from 'node:net';

/** The client's address, for limits. A client can forge every entry of `X-Forwarded-For` but the last. */
export function senderOf({ headers, socket }: IncomingMessage, trustProxy?: boolean): string {
  const forwarded = trustProxy ? String(headers['x-forwarded-for'] ?? '').replace(/.*,/s, '') : '';
  return networkOf(forwarded.trim()) ?? networkOf(socket.remoteAddress ?? '') ?? '';
}

/** Drops the port that some proxies add. An IPv6 address becomes its /64, as one subscriber can use all of that. */
function networkOf(given: string): string | undefined {
  const address = (/^\[(.*)\]/.exec(given)?.[1] ?? given).replace(/%.*/, '');
  const v4 = /^(?:::ffff:)?([\d.]+)(?::\d+)?$/i.exec(address)?.[1];
  if (v4 && isIPv4(v4)) return v4;
  const v6 = [address, address.replace(/:\d+$/, '')].find(isIPv6);
  if (!v6) return undefined;
  const [head = [], tail = []] = v6.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':');
}
