// The logger's public names, which `glowbug` and `glowbug/server` both export.
export { Logger, type LoggerOptions, type Processor } from './log/logger.js';
export { ALERT, CRIT, DEBUG, EMERG, ERR, INFO, NOTICE, WARN, type Priority } from './log/priorities.js';
export { createWriter } from './log/writer.js';
export type { Filter, FilteredWriter, Formatter, Sink, Writer, WriterOptions } from './log/writer.js';
export type { ConfiguredLogger } from './log/factory.js';
export type { LoggerConfig, Plugins } from './log/plugin-types.js';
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
} from './log/event.js';
export type { Report } from './log/report.js';

export { messageFilter } from './log/filters/message.js';
export { priorityFilter } from './log/filters/priority.js';
export { sampleFilter } from './log/filters/sample.js';
export { suppressFilter } from './log/filters/suppress.js';
export { timestampFilter } from './log/filters/timestamp.js';

export { jsonFormatter } from './log/formatters/json.js';
export { simpleFormatter } from './log/formatters/simple.js';
export { datePattern } from './log/formatters/timestamp.js';
export { xmlFormatter } from './log/formatters/xml.js';

export { maskProcessor, type MaskOptions } from './mask/mask-processor.js';
export { backtraceProcessor } from './log/processors/backtrace.js';
export { referenceIdProcessor, requestIdProcessor } from './log/processors/identifier.js';
export { placeholderProcessor } from './log/processors/placeholder.js';

export { consoleWriter } from './log/writers/console.js';
export { fingersCrossedWriter } from './log/writers/fingers-crossed.js';
export { memoryWriter } from './log/writers/memory.js';
export { nullWriter } from './log/writers/null.js';
export { streamWriter } from './log/writers/stream.js';
