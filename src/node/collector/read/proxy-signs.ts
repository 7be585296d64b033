import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { findPeer, type Peer } from './peer-process.js';

const PROXY_HEADER =
  /^(via|forwarded|x-forwarded-.*|x-original-.*|x-envoy-.*|x-varnish|cf-ray|cdn-loop|.*-(real|client|connecting)-ip)$/;

const peers = new WeakMap<Socket, Promise<Peer | undefined>>();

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
  const upgradesToNothing = /^upgrade$/i.test(headers.connection ?? '') && !headers.upgrade;
  if (startsLikeNginx || lostKeepAlive || upgradesToNothing) return 'its Connection header was rewritten';
  if (!peers.has(socket)) peers.set(socket, findPeer(socket));
  const { user, relay } = (await peers.get(socket)) ?? {};
  if (relay) return `it comes from ${relay}`;
  // A web server's workers run as a user of their own. Root can read the database anyway.
  return user && user !== process.getuid?.() ? "it comes from another user's process" : undefined;
}
