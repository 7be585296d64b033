import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { aString, shape, verify } from '../../core/log/checks.js';
import { aWholeNumber } from '../platform/checks.js';
import { printError } from '../platform/print-error.js';
import { collectorHandler, HANDLER_KEYS, type CollectorHandlerOptions } from './collector-handler.js';
import { checkToken, isLoopback } from './read/read-access.js';

export interface CollectorOptions extends CollectorHandlerOptions {
  /** 0 picks a free one. Default: 4600. */
  port?: number;
  /** Any but a loopback address needs a `token`. Default: `127.0.0.1`. */
  host?: string;
}

export interface Collector {
  url: string;
  /** Lets requests under way finish, for up to five seconds. */
  close: () => Promise<void>;
}

const DEFAULT_PORT = 4600;
const REQUEST_TIMEOUT_MS = 60_000;
const CLOSE_TIMEOUT_MS = 5000;
const IDLE_SWEEP_MS = 50;

const OPTIONS = shape({ ...HANDLER_KEYS, port: aWholeNumber(0, 65_535), host: aString });

/** Starts what `glowbug collect` runs: uploads at `POST /reports`, and the web page at `/`. */
export async function startCollector(options: CollectorOptions = {}): Promise<Collector> {
  verify(OPTIONS, options, 'options');
  const { port = DEFAULT_PORT, host = '127.0.0.1', ...handlerOptions } = options;
  checkToken(options.token, isLoopback(host) ? undefined : `On ${host || 'every address'}`);
  const { handle, close } = collectorHandler(handlerOptions);
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, handle);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    await close();
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : message;
    throw new Error(`Cannot listen on ${host}:${port}: ${reason}. Choose another --port or --host.`, {
      cause,
    });
  }
  server.on('error', options.onError ?? printError);
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    close: () => closeServer(server).then(close),
  };
}

async function closeServer(server: Server): Promise<void> {
  const deadline = setTimeout(() => server.closeAllConnections(), CLOSE_TIMEOUT_MS);
  // Node closes the idle connections once; those that were busy would linger for their keep-alive time.
  const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
  await new Promise((resolve) => server.close(resolve));
  clearTimeout(deadline);
  clearInterval(sweep);
}
