// The npm API. Importing it does nothing, in a page, a worker or on Node.
export * from './log/index.js';
export { init, type Client } from './client/client.js';
export { createLogger, registerErrorHandler, unregisterErrorHandler } from './client/browser-logger.js';
export type { Config } from './client/config.js';
