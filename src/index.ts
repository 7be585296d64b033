// The npm API. Importing it does nothing, in a page, a worker or on Node.
export * from './core/index.js';
export type { Client } from './browser/client/client.js';
export { init } from './browser/client/init.js';
export {
  createLogger,
  registerErrorHandler,
  unregisterErrorHandler,
} from './browser/client/browser-logger.js';
export type { Config } from './core/config/config.js';
