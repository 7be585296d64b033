export { Logger } from './log/logger.js';
