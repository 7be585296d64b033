import { posix } from 'node:path';
import type { LogEvent } from '../../core/log/event.js';
import { Expression } from './recorder-script.js';
import type { ResolvedConfig } from './vite-types.js';

/** Where Vite's socket listens when Vite is another server's middleware. */
const MIDDLEWARE_SOCKET_PORT = 24678;

/** A rule for `capture.ignore`. It leaves out the socket's token, as any site can load a classic script. */
export function viteTrafficRule({ base, server }: ResolvedConfig): Expression {
  const {
    path = '',
    port,
    clientPort,
  } = {
    ...(typeof server.hmr === 'object' && server.hmr),
    ...(typeof server.ws === 'object' && server.ws),
  };
  const ports = [port, clientPort, server.port, MIDDLEWARE_SOCKET_PORT].filter(Boolean).map(String);
  const socket = JSON.stringify({ path: posix.join(base, path), ports });
  return new Expression(`(url) => (${String(isViteTraffic)})(url, ${socket})`);
}

// The two functions below are copied into the page as text, so they use nothing but these globals of the page.
declare const location: URL;
declare const document: { querySelectorAll(selector: string): Iterable<{ src?: string; href?: string }> };

function isViteTraffic(address: string, socket: { path: string; ports: string[] }): boolean {
  const { protocol, host, port, pathname } = new URL(address, location.href);
  if (!protocol.startsWith('ws')) return host === location.host && pathname.endsWith('/__open-in-editor');
  return pathname === socket.path && (host === location.host || socket.ports.includes(port));
}

/** A filter for the uploader. Vite shows its own errors, and a file that does not compile is one of them. */
export function isNotFromVite({ source, message, extra, error, http }: LogEvent): boolean {
  // Vite 5 asks by `fetch` whether its server is back after a restart.
  if (http?.requestHeaders.some(([, value]) => value === 'text/x-vite-ping')) return false;
  if (message.includes(`dynamically imported module: ${location.origin}/`)) return false;
  if (source === 'console') return !/^(\[(vite|hmr)\]|Failed to send error to Vite)/.test(message);
  if (source === 'resource') {
    const compiled = document.querySelectorAll('script[type=module], link[rel=stylesheet]');
    const urls = Array.from(compiled, ({ src, href = '' }) => src || href);
    return !urls.some((url) => url === extra.url && url.startsWith(`${location.origin}/`));
  }
  const frames = error?.frames ?? [];
  return !frames.length || frames.some(({ file }) => !file?.includes('/@vite/client'));
}
