// The entry of glowbug.loader.min.js: starts the instrumentation, sets the global `glowbug`, and fetches the rest.
import type { Rest } from './browser/client/rest.js';
import { createErrorHandlers } from './browser/instrument/page/error-handlers.js';
import { initWithLoader } from './browser/loader/deferred-client.js';
import { deferredLogger } from './browser/loader/deferred-logger.js';
import { fetchRest } from './browser/loader/fetch-rest.js';
import { createRestLoader } from './browser/loader/rest-loader.js';
import { LOADER, natives, NATIVES } from './browser/platform/natives.js';
import { nullPrototype } from './browser/platform/null-prototype.js';
import { readTagConfig, tagGlobal } from './browser/platform/tag-config.js';
import type { Config } from './core/config/config.js';
import type { Json } from './core/log/event.js';
import type { Logger } from './core/log/logger.js';
import { ignore } from './core/log/ignore.js';

const loaderUrl = (document.currentScript as HTMLScriptElement | null)?.src || location.href;
const loader = createRestLoader(async (failures) => {
  await fetchRest(loaderUrl, failures);
  if (!loader.rest)
    console.error('Glowbug: glowbug.min.js is of another version than its loader, and was not used');
});

/** Runs `action` once the rest is there. `value` is what it logs, if anything. */
function withRest(action: (rest: Rest) => unknown, value?: Json): void {
  if (loader.rest) action(loader.rest);
  else loader.queue.emit({ type: 'call', run: () => action(loader.rest!), value });
  loader.load().catch(ignore);
}

function createLogger(config?: object): object {
  let real: object | undefined;
  withRest((rest) => (real = rest.createLogger(config)));
  return real ?? deferredLogger(loader, loader.queue, () => real);
}

const errorHandlers = createErrorHandlers((logger: Logger, error) =>
  withRest((rest) => rest.logRawError(logger, error), error.value),
);

// A second loader tag leaves the first in charge.
if (!(LOADER in globalThis)) {
  const init = (config?: Config) => initWithLoader(loader, config);
  Object.defineProperty(
    globalThis,
    LOADER,
    nullPrototype({ value: Object.assign(loader, { url: loaderUrl, [NATIVES]: natives }) }),
  );
  const glowbug = Object.assign(init(readTagConfig()), {
    init,
    createLogger,
    registerErrorHandler: errorHandlers.register,
    unregisterErrorHandler: errorHandlers.unregister,
  });
  Object.assign(tagGlobal(), { glowbug });
}
