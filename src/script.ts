// The entry of glowbug.min.js. It starts at once and sets the global `glowbug`, unless a loader is waiting for it.
import {
  createLogger,
  registerErrorHandler,
  unregisterErrorHandler,
} from './browser/client/browser-logger.js';
import type { Client } from './browser/client/client.js';
import { init } from './browser/client/init.js';
import { rest } from './browser/client/rest.js';
import type { RestLoader } from './browser/loader/rest-loader.js';
import { LOADER } from './browser/platform/natives.js';
import { readTagConfig, tagGlobal } from './browser/platform/tag-config.js';

function start(): Client {
  try {
    return init(readTagConfig());
  } catch (error) {
    console.error((error as Error).message);
    // The page's own calls to `glowbug` must still find something there.
    return init({ enabled: false });
  }
}

const loader = (globalThis as { [LOADER]?: RestLoader })[LOADER];
if (loader) loader.receive(rest);
else {
  const glowbug = Object.assign(start(), {
    init,
    createLogger,
    registerErrorHandler,
    unregisterErrorHandler,
  });
  Object.assign(tagGlobal(), { glowbug });
}
