import { toTableRows } from '../../core/formats/server-logs/table-rows.js';
import { errorProcessor } from '../../core/log/error-details.js';
import type { ServerDetails } from '../../core/log/event.js';
import { Logger, type LoggerOptions } from '../../core/log/logger.js';
import { DEBUG, INFO } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import { parseStack } from '../../core/log/stack.js';

interface GroupOptions {
  /** Default: false. */
  collapsed?: boolean;
  /** A CSS colour for the title. Default: none. */
  color?: string;
}

/** One request's logger, with FirePHP's kinds of line besides the eight priorities. */
export class RequestLogger extends Logger {
  /** Whether `authorize` said yes, so that lines reach the browser. */
  readonly authorized: boolean;
  #debugOptions: string[];

  /** @internal */
  constructor(authorized = false, debugOptions: string[] = [], options?: LoggerOptions) {
    super(options);
    this.authorized = authorized;
    this.#debugOptions = debugOptions;
    this.addProcessor(errorProcessor, Number.MAX_VALUE);
  }

  /** True only if the option is declared, the request has it switched on, and the request is authorised. */
  debugOption(name: string): boolean {
    return this.authorized && this.#debugOptions.includes(name);
  }

  /** `rows` are records, or lists of which the first has the headings. */
  table(label: string, rows: readonly (object | readonly unknown[])[]): void {
    const list = [serialize(rows)].flat();
    this.#line(INFO, label, {
      type: 'table',
      label,
      value: list.every(Array.isArray) ? list : toTableRows(list),
    });
  }

  dump(label: string, value: unknown): void {
    this.#line(DEBUG, label, { type: 'dump', label, value: serialize(value) });
  }

  /** Logs the stack of calls that led here. */
  trace(message = 'Trace'): void {
    const frames = parseStack(new Error().stack ?? '').slice(1);
    this.#line(DEBUG, message, { type: 'trace', value: message, frames });
  }

  group(label: string, { collapsed, color }: GroupOptions = {}): void {
    this.#line(DEBUG, label, {
      type: 'group',
      label,
      ...(collapsed && { collapsed }),
      ...(color && { color }),
    });
  }

  groupEnd(): void {
    this.#line(DEBUG, '', { type: 'groupEnd' });
  }

  #line(priority: number, message: string, line: Omit<ServerDetails, 'protocol'>): void {
    this.record({ priority, message: String(message), server: { protocol: 'wildfire', ...line } });
  }
}
