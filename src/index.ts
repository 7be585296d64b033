// The npm API. Importing it does nothing, in a page, a worker or on Node.
export * from './log/index.js';
export type { Client } from './client/client.js';
export { init } from './client/init.js';
export { createLogger, registerErrorHandler, unregisterErrorHandler } from './client/browser-logger.js';
export type { Config } from './client/config.js';
