import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Refusal } from './refusal.js';

const MIN_TOKEN_LENGTH = 12;

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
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
export function checkReadAccess({ headers }: IncomingMessage, token: string | undefined): void {
  // A link from elsewhere may open the page, which that site cannot see into. Nothing else of another site's is served.
  const site = headers['sec-fetch-site'];
  if ((site === 'cross-site' || site === 'same-site') && headers['sec-fetch-dest'] !== 'document') {
    throw new Refusal(403, 'Other sites may not read reports.');
  }
  if (token) {
    if (timingSafeEqual(digest(givenToken(headers.authorization)), digest(token))) return;
    throw new Refusal(
      401,
      'Reading needs the token: as the password, with any user name, or as a bearer token.',
      {
        'www-authenticate': 'Basic realm="Glowbug", charset="UTF-8"',
      },
    );
  }
  // A site that points its own name at 127.0.0.1 still sends that name. A proxy may hide it, but names its client.
  const proxied = headers['x-forwarded-for'] ?? headers.forwarded ?? headers['x-real-ip'];
  if (proxied || !isLoopback((headers.host ?? '').replace(/:\d+$/, ''))) {
    throw new Refusal(
      403,
      'Without a token, reports are read only at localhost. Start the collector with --token.',
    );
  }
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
