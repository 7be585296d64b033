import { Logger, memoryWriter } from '../../../src/index.js';

export const ISO = '2016-09-07T13:58:01.250Z';

export const eventWith = (fields = {}) => ({
  id: 'a-1',
  timestamp: Date.parse(ISO),
  priority: 6,
  priorityName: 'INFO',
  message: 'there',
  extra: {},
  source: 'app',
  ...fields,
});

/** A logger, its one writer, and what its `onError` heard. */
export function watchedLogger(writerOptions) {
  const faults = [];
  const writer = memoryWriter(writerOptions);
  const logger = new Logger({ onError: (error) => faults.push(error) }).addWriter(writer);
  return { logger, writer, events: writer.events, faults };
}

export function lineStream() {
  const lines = [];
  return { lines, write: (line) => lines.push(line) };
}

export const messages = (events) => events.map((event) => event.message);

export const thrower = (message) => () => {
  throw new Error(message);
};

export const SEEDED = { seed: 20_160_907, numRuns: 300 };
