export * from '../core/index.js';
export { createLogger } from './logger/create-logger.js';
export { registerErrorHandler, unregisterErrorHandler } from './logger/error-handler.js';

export { dbWriter, type DbWriterOptions } from './writers/db.js';
export { fileWriter, type FileWriterOptions } from './writers/file.js';
export { mailWriter, type MailWriterOptions } from './writers/mail.js';
export { otlpWriter, type OtlpWriterOptions } from './writers/otlp.js';
export { syslogWriter, type SyslogWriterOptions } from './writers/syslog.js';
export { webhookWriter, type WebhookWriterOptions } from './writers/webhook.js';

export { requestLog, withRequestLog, type RequestLogOptions } from './middleware/request-log.js';
export type { RequestLogger } from './middleware/request-logger.js';
export { loggerFor, serverLogs, withServerLogs, type ServerLogsOptions } from './middleware/server-logs.js';

export { startCollector, type Collector, type CollectorOptions } from './collector/collector.js';
export {
  collectorHandler,
  type CollectorHandler,
  type CollectorHandlerOptions,
} from './collector/collector-handler.js';
export { uploadHandler, type UploadHandlerOptions } from './collector/receive/upload-handler.js';
