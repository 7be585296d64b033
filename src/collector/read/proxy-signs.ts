import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

const PROXY_HEADER =
  /^(via|forwarded|x-forwarded-.*|x-original-.*|x-envoy-.*|x-varnish|cf-ray|cdn-loop|.*-(real|client|connecting)-ip)$/;

const owners = new WeakMap<Socket, Promise<number | undefined>>();

/** The user whose process holds the other end of a loopback connection. Only Linux tells. */
async function findOwner({ remotePort = 0, localPort = 0 }: Socket): Promise<number | undefined> {
  const end = (port: number) => `\\w+:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const established = new RegExp(`: ${end(remotePort)} ${end(localPort)} 01 \\S+ \\S+ \\S+ +(\\d+)`);
  for (const table of ['/proc/net/tcp', '/proc/net/tcp6']) {
    const owner = established.exec(await readFile(table, 'latin1').catch(() => ''))?.[1];
    if (owner) return Number(owner);
  }
  return undefined;
}

/** Why a request from a loopback address seems to have come through a proxy, which need not say so. */
export async function proxySign(request: IncomingMessage): Promise<string | undefined> {
  const { headers, rawHeaders, httpVersion, socket } = request;
  const named = Object.keys(headers).find((name) => PROXY_HEADER.test(name));
  if (named) return `it has the header ${named}`;
  if (httpVersion === '1.0') return 'it is HTTP/1.0';
  // nginx writes these two first, and then its client's headers. A browser itself asks to keep the connection.
  const startsLikeNginx = /^host,[^,]*,connection,close,.*(user-agent|accept),/i.test(rawHeaders.join());
  const lostKeepAlive =
    httpVersion === '1.1' && !headers.connection && /Gecko/.test(headers['user-agent'] ?? '');
  if (startsLikeNginx || lostKeepAlive) return 'its Connection header was rewritten';
  // A web server's workers run as a user of their own. Root can read the database anyway.
  if (!owners.has(socket)) owners.set(socket, findOwner(socket));
  const owner = await owners.get(socket);
  return owner && owner !== process.getuid?.() ? "it comes from another user's process" : undefined;
}
