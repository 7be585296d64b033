// The logger's public names, which `glowbug` and `glowbug/server` both export.
export { Logger, type LoggerOptions, type Processor } from './logger.js';
export { ALERT, CRIT, DEBUG, EMERG, ERR, INFO, NOTICE, WARN, type Priority } from './priorities.js';
export { createWriter } from './writer.js';
export type { Filter, FilteredWriter, Formatter, Sink, Writer, WriterOptions } from './writer.js';
export type { ConfiguredLogger } from './factory.js';
export type { LoggerConfig, Plugins } from './plugin-types.js';
export type {
  Body,
  ErrorDetails,
  EventDraft,
  FrameDetails,
  Header,
  HttpDetails,
  Json,
  LogEvent,
  ServerDetails,
  StackFrame,
} from './event.js';
export type { Report } from './report.js';

export { messageFilter } from './filters/message.js';
export { priorityFilter } from './filters/priority.js';
export { sampleFilter } from './filters/sample.js';
export { suppressFilter } from './filters/suppress.js';
export { timestampFilter } from './filters/timestamp.js';

export { jsonFormatter } from './formatters/json.js';
export { simpleFormatter } from './formatters/simple.js';
export { datePattern } from './formatters/timestamp.js';
export { xmlFormatter } from './formatters/xml.js';

export { maskProcessor, type MaskOptions } from './mask/mask-processor.js';
export { backtraceProcessor } from './processors/backtrace.js';
export { referenceIdProcessor, requestIdProcessor } from './processors/identifier.js';
export { placeholderProcessor } from './processors/placeholder.js';

export { consoleWriter } from './writers/console.js';
export { fingersCrossedWriter } from './writers/fingers-crossed.js';
export { memoryWriter } from './writers/memory.js';
export { nullWriter } from './writers/null.js';
export { streamWriter } from './writers/stream.js';
