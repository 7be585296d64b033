import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from '../http-error.js';
import { proxySign } from './proxy-signs.js';

const MIN_TOKEN_LENGTH = 12;

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Throws if the token is too short, or if there is none though `exposure` says where others could read. */
export function checkToken(token: string | undefined, exposure?: string): void {
  const advice = `Set GLOWBUG_TOKEN, or pass --token, to a secret of at least ${MIN_TOKEN_LENGTH} characters.`;
  if (token !== undefined && token.length < MIN_TOKEN_LENGTH)
    throw new Error(`The token is too short. ${advice}`);
  if (!token && exposure)
    throw new Error(`${exposure}, others could read the reports, so a token is needed. ${advice}`);
}

/** Throws unless the request may read reports. */
export async function checkReadAccess(request: IncomingMessage, token: string | undefined): Promise<void> {
  const { headers, socket } = request;
  // A link from elsewhere may open the page, which that site cannot see into. Nothing else of another site's is served.
  const site = headers['sec-fetch-site'];
  if ((site === 'cross-site' || site === 'same-site') && headers['sec-fetch-dest'] !== 'document') {
    throw new HttpError(403, 'Other sites may not read reports.');
  }
  if (token) {
    if (timingSafeEqual(digest(givenToken(headers.authorization)), digest(token))) return;
    throw new HttpError(
      401,
      'Reading needs the token: as the password, with any user name, or as a bearer token.',
      {
        'www-authenticate': 'Basic realm="Glowbug", charset="UTF-8"',
      },
    );
  }
  const advice = 'Without a token, reports are read only at localhost. Start the collector with --token.';
  // A site that points its own name at 127.0.0.1 still sends that name.
  if (!isLoopback(hostOf(request).replace(/:\d+$/, '')) || !isLoopback(socket.remoteAddress ?? ''))
    throw new HttpError(403, advice);
  const sign = await proxySign(request);
  if (sign) throw new HttpError(403, `This request may have come through a proxy: ${sign}. ${advice}`);
}

/** Throws if another site's page asks for the change. A browser sends its stored password along with any page's request. */
export function checkOwnPage(request: IncomingMessage): void {
  const { origin, 'sec-fetch-site': site, 'x-forwarded-host': forwardedHost } = request.headers;
  const isOwn = site
    ? site === 'same-origin'
    : !origin || [hostOf(request), forwardedHost].includes(origin.replace(/^https?:\/\//, ''));
  if (!isOwn)
    throw new HttpError(
      403,
      "Changes are made only from the collector's own page. A proxy must pass on the Host header.",
    );
}

function hostOf({ headers }: IncomingMessage): string {
  return String(headers.host ?? headers[':authority'] ?? '');
}

function givenToken(authorization = ''): string {
  const [, scheme = '', value = ''] = /^(\w+) +(.*)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() !== 'basic') return value;
  const credentials = Buffer.from(value, 'base64').toString();
  return credentials.slice(credentials.indexOf(':') + 1);
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
