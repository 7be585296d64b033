import { shape, verify } from '../log/checks.js';
import type { Plugins } from '../log/plugin-types.js';
import { bare } from '../page/bare.js';
import { natives, NATIVES, RUNNING } from '../page/natives.js';
import { inertClient, type Client } from './client.js';
import { CONFIG_KEYS, type Config } from './config.js';
import { startClient } from './start-client.js';

const scope = globalThis as Partial<Record<symbol, Client>>;

/**
 * Starts recording, or returns the client that already is. Outside a page or a worker, as in server-side rendering,
 * the client does nothing. Throws if the config is bad.
 */
export function init<Own extends Plugins = Record<never, never>>(config?: Config<Own>): Client<Own>;
export function init(config: Config = {}): Client {
  verify(shape(CONFIG_KEYS), config, 'config');
  const running = scope[RUNNING];
  if (running) return running;
  const isInBrowser = 'document' in scope || 'importScripts' in scope;
  if (config.enabled === false || !isInBrowser) return inertClient(config);

  const client: Client = startClient(config, () => {
    if (scope[RUNNING] === client) Reflect.deleteProperty(scope, RUNNING);
  });
  Object.defineProperty(client, NATIVES, bare({ value: natives }));
  Object.defineProperty(scope, RUNNING, bare({ value: client, configurable: true }));
  return client;
}
