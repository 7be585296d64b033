import { randomId } from '../ids.js';
import type { Processor } from '../logger.js';

export interface IdentifierOptions {
  /** Default: a random one, the same for every event. */
  id?: string;
}

export interface IdentifierProcessor extends Processor {
  /** The identifier that events get from now on. */
  id: string;
}

function identifierProcessor(key: string, { id = randomId() }: IdentifierOptions): IdentifierProcessor {
  const add: Processor = (event) => ({ ...event, extra: { [key]: processor.id, ...event.extra } });
  const processor = Object.assign(add, { id });
  return processor;
}

/** Adds `extra.referenceId` where it is absent. */
export function referenceIdProcessor(options: IdentifierOptions = {}): IdentifierProcessor {
  return identifierProcessor('referenceId', options);
}

/** Adds `extra.requestId` where it is absent: one for a page load, or for a server's request. */
export function requestIdProcessor(options: IdentifierOptions = {}): IdentifierProcessor {
  return identifierProcessor('requestId', options);
}
