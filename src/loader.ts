// `glowbug/loader`, for bundlers: only the instrumentation is in the page's first chunk, and the rest is a lazy one.
import type { Client } from './browser/client/client.js';
import { initWithLoader } from './browser/loader/deferred-client.js';
import { createRestLoader, type RestLoader } from './browser/loader/rest-loader.js';
import type { Config } from './core/config/config.js';
import type { Plugins } from './core/log/plugin-types.js';

export type { Client, Config };

let loader: RestLoader | undefined;

/** Like `init` of `glowbug`, but a bad config is printed when the rest has loaded, and is not thrown. */
export function init<Own extends Plugins = Record<never, never>>(config?: Config<Own>): Client<Own>;
export function init(config?: Config): Client {
  loader ??= createRestLoader(async () => loader?.receive((await import('./browser/client/rest.js')).rest));
  return initWithLoader(loader, config);
}
