import type { EventDraft, JsonObject, LogEvent } from './event.js';
import { createIdSequence, givenId } from './ids.js';
import { PRIORITY_NAMES, toPriority, WARN, type Priority } from './priorities.js';
import { serialize } from './serialize.js';
import { toText } from './text.js';
import type { Writer } from './writer.js';

/** Returns the event to pass on, or null to drop it. */
export type Processor = (event: LogEvent) => LogEvent | null;

export type LogMethod = (message: unknown, extra?: unknown) => void;

export interface LoggerOptions {
  /** Hears of a writer or processor that failed. Default: `console.error`. */
  onError?: (error: unknown) => void;
}

/** A plug-in may itself log. Calls that are nested more deeply than this are ignored. */
const MAX_NESTING = 2;

/** Sends each event through its processors to its writers. Nothing that a plug-in does reaches the caller. */
export class Logger {
  declare emerg: LogMethod;
  declare alert: LogMethod;
  declare crit: LogMethod;
  declare err: LogMethod;
  declare error: LogMethod;
  declare warn: LogMethod;
  declare notice: LogMethod;
  declare info: LogMethod;
  declare debug: LogMethod;

  /** @internal Tells `onError`. */
  declare fail: (error: unknown) => void;
  /** @internal Takes the next id ahead of its event, as a request does when it starts. */
  readonly nextId = createIdSequence();
  /** @internal Above 0 while plug-ins run, so that what they do is not captured in turn. */
  nesting = 0;
  protected priorityNames: string[] = [...PRIORITY_NAMES];
  #writers: { writer: Writer; order: number }[] = [];
  #processors: { processor: Processor; order: number }[] = [];

  constructor({ onError = (error) => console.error('Glowbug:', error) }: LoggerOptions = {}) {
    this.fail = (error) => {
      try {
        onError(error);
      } catch {
        // The last resort failed: nobody is left to tell.
      }
    };
    for (const name of [...PRIORITY_NAMES, 'ERROR']) {
      this[name.toLowerCase() as 'info'] = (message, extra) => {
        this.#log(name, message, extra);
      };
    }
  }

  /** Writers with a larger order come first; equal ones in the order added. */
  addWriter(writer: Writer, order = 1): this {
    this.#writers = ranked([...this.#writers, { writer, order }]);
    return this;
  }

  /** Processors with a larger order come first; equal ones in the order added. */
  addProcessor(processor: Processor, order = 1): this {
    this.#processors = ranked([...this.#processors, { processor, order }]);
    return this;
  }

  log(priority: Priority | (string & {}), message: unknown, extra?: unknown): void {
    this.#log(priority, message, extra);
  }

  /** Logs an event that is already plain JSON, such as one from a capture or from another logger. */
  record(draft: EventDraft): void {
    if (this.nesting >= MAX_NESTING) return;
    const event = this.process(draft);
    if (!event) return;
    for (const { writer } of this.#writers) this.#attempt(() => writer.write(event));
  }

  /** @internal The event as the writers would get it, without writing it. */
  process(draft: EventDraft): LogEvent | null {
    let event: LogEvent | null = {
      id: givenId(draft) ?? this.nextId(),
      timestamp: Date.now(),
      priorityName: this.priorityNames[draft.priority] ?? `LEVEL${draft.priority}`,
      extra: {},
      source: 'app',
      ...draft,
    };
    for (const { processor } of this.#processors) {
      this.#attempt(() => {
        const result = event && processor(event);
        if (result !== undefined) event = result;
      });
    }
    return event;
  }

  /** Resolves once every writer has passed on what it holds. */
  async flush(): Promise<void> {
    await Promise.all(this.#writers.map(({ writer }) => this.#attempt(() => writer.flush?.())));
  }

  /** Shuts every writer down and lets go of it. */
  async shutdown(): Promise<void> {
    await Promise.all(this.#writers.splice(0).map(({ writer }) => this.#attempt(() => writer.shutdown?.())));
  }

  #log(level: unknown, message: unknown, extra: unknown): void {
    let priority = toPriority(level, this.priorityNames);
    if (priority < 0) {
      this.fail(new TypeError(`Unknown priority ${toText(serialize(level))}; logged as WARN`));
      priority = WARN;
    }
    const value = serialize(extra) ?? {};
    const fields = typeof value !== 'object' || Array.isArray(value) ? { value } : value;
    const subject = serialize(message);
    const { name, message: text, stack } = Object(subject) as JsonObject;
    this.record(
      name && stack
        ? { priority, message: `${toText(name)}: ${toText(text)}`, extra: { error: subject, ...fields } }
        : { priority, message: toText(subject), extra: fields },
    );
  }

  #attempt(action: () => unknown): unknown {
    this.nesting++;
    try {
      return (action() as Promise<unknown> | undefined)?.catch?.(this.fail);
    } catch (error) {
      return this.fail(error);
    } finally {
      this.nesting--;
    }
  }
}

function ranked<Entry extends { order: number }>(list: Entry[]): Entry[] {
  return list.sort((a, b) => b.order - a.order);
}
