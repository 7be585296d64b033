import {
  aBoolean,
  aCount,
  aFunction,
  anything,
  aPriority,
  aRegExp,
  aString,
  check,
  either,
  listOf,
  oneOf,
  recordOf,
  shape,
  verify,
  type Check,
} from './checks.js';
import { COMPARISONS } from './filters/comparisons.js';
import { messageFilter } from './filters/message.js';
import { priorityFilter } from './filters/priority.js';
import { sampleFilter } from './filters/sample.js';
import { suppressFilter } from './filters/suppress.js';
import { timestampFilter } from './filters/timestamp.js';
import { jsonFormatter } from './formatters/json.js';
import { simpleFormatter } from './formatters/simple.js';
import { xmlFormatter } from './formatters/xml.js';
import { backtraceProcessor } from './processors/backtrace.js';
import { referenceIdProcessor, requestIdProcessor } from './processors/identifier.js';
import { placeholderProcessor } from './processors/placeholder.js';
import { consoleWriter } from './writers/console.js';
import { fingersCrossedWriter } from './writers/fingers-crossed.js';
import { memoryWriter } from './writers/memory.js';
import { nullWriter } from './writers/null.js';
import { streamWriter } from './writers/stream.js';

/** A factory that first checks its options, of which `required` must be there. */
export function checked<Factory extends (options: never) => unknown>(
  create: Factory,
  options: Record<string, Check> = {},
  ...required: string[]
): Factory {
  const valid = shape({ ...options, timestampFormat: anything }, ...required);
  const createChecked: (options: never, key: string) => unknown = (given, key) => {
    verify(valid, given, key);
    return create(given);
  };
  return createChecked as Factory;
}

const operator = oneOf(...Object.keys(COMPARISONS));
const aStream = check(
  'something with a write method, or a WritableStream',
  (value) => 'write' in Object(value) || 'getWriter' in Object(value),
);
const aRate = check('a number from 0 to 1', (value) => typeof value === 'number' && value >= 0 && value <= 1);
const aTime = check('a date or a number', (value) => !isNaN(new Date(value as string).getTime()));
const aWriter = check('a writer', (value) => !!value);

/** The names that work in a browser and on Node alike. */
export const builtInPlugins = {
  writers: {
    console: checked(consoleWriter),
    stream: checked(streamWriter, { stream: aStream, separator: aString }, 'stream'),
    memory: checked(memoryWriter, { events: listOf(anything), maxEvents: aCount }),
    null: checked(nullWriter),
    fingersCrossed: checked(
      fingersCrossedWriter,
      { writer: aWriter, priority: either(aPriority, aFunction), bufferSize: aCount },
      'writer',
    ),
  },
  filters: {
    priority: checked(priorityFilter, { priority: aPriority, operator }, 'priority'),
    message: checked(messageFilter, { regexp: either(aString, aRegExp) }, 'regexp'),
    suppress: checked(suppressFilter, { suppress: aBoolean }),
    sample: checked(sampleFilter, { rate: aRate }),
    timestamp: checked(
      timestampFilter,
      { value: aTime, dateFormatChar: oneOf(...'YmdHisNU'), operator },
      'value',
    ),
  },
  formatters: {
    simple: checked(simpleFormatter, { format: aString }),
    json: checked(jsonFormatter),
    xml: checked(xmlFormatter, { rootElement: aString, elementMap: recordOf(aString) }),
  },
  processors: {
    backtrace: checked(backtraceProcessor, { ignore: listOf(either(aString, aRegExp)) }),
    placeholder: checked(placeholderProcessor),
    referenceId: checked(referenceIdProcessor, { id: aString }),
    requestId: checked(requestIdProcessor, { id: aString }),
  },
};

export type BuiltInPlugins = typeof builtInPlugins;
