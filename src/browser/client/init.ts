import { shape, verify } from '../../core/log/checks.js';
import type { Plugins } from '../../core/log/plugin-types.js';
import { nullPrototype } from '../platform/null-prototype.js';
import { natives, NATIVES, RUNNING } from '../platform/natives.js';
import { inertClient, type Client } from './client.js';
import { CONFIG_KEYS, type Config } from '../../core/config/config.js';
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
  Object.defineProperty(client, NATIVES, nullPrototype({ value: natives }));
  Object.defineProperty(scope, RUNNING, nullPrototype({ value: client, configurable: true }));
  return client;
}
