import type { IncomingMessage } from 'node:http';
import { isIPv4, isIPv6 } from 'node:net';

/** Who an upload counts against. Only the last entry of `X-Forwarded-For` is the proxy's own word. */
export function senderOf({ headers, socket }: IncomingMessage, trustProxy?: boolean): string {
  const forwarded = trustProxy ? String(headers['x-forwarded-for'] ?? '').replace(/.*,/s, '') : '';
  return networkOf(forwarded.trim()) ?? networkOf(socket.remoteAddress ?? '') ?? '';
}

/** Without the port that some proxies add. Of IPv6 only the /64, all of which one subscriber can use. */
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
