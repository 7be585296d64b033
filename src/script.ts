// The script-tag entry: starts at once, and sets the global `glowbug`.
import {
  createLogger,
  registerErrorHandler,
  unregisterErrorHandler,
} from './browser/client/browser-logger.js';
import type { Client } from './browser/client/client.js';
import { init } from './browser/client/init.js';
import { readTagConfig } from './browser/client/tag-config.js';

function start(): Client {
  try {
    return init(readTagConfig());
  } catch (error) {
    console.error((error as Error).message);
    // The page's own calls to `glowbug` must still find something there.
    return init({ enabled: false });
  }
}

const glowbug = Object.assign(start(), { init, createLogger, registerErrorHandler, unregisterErrorHandler });
Object.assign(globalThis, { glowbug });
