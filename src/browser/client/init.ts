import { CONFIG_KEYS, type Config } from '../../core/config/config.js';
import { shape, verify } from '../../core/log/checks.js';
import type { Plugins } from '../../core/log/plugin-types.js';
import { startInstrumentation } from '../instrument/instrumentation.js';
import { isInBrowser, runningClient, setRunningClient } from '../platform/running-client.js';
import { inertClient, type Client } from './client.js';
import { startClient } from './start-client.js';

export const verifyConfig = (config: Config): void => verify(shape(CONFIG_KEYS), config, 'config');

/**
 * Starts recording, or returns the client that already is. Outside a page or a worker, as in server-side rendering,
 * the client does nothing. Throws if the config is bad.
 */
export function init<Own extends Plugins = Record<never, never>>(config?: Config<Own>): Client<Own>;
export function init(config: Config = {}): Client {
  verifyConfig(config);
  const running = runningClient();
  if (running) return running as Client;
  if (config.enabled === false || !isInBrowser()) return inertClient(config);

  const instrumentation = startInstrumentation(config);
  const { client, subscribe } = startClient(config, instrumentation);
  setRunningClient(client, instrumentation.scope);
  subscribe();
  return client;
}
