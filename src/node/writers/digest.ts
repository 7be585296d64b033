import type { LogEvent } from '../../core/log/event.js';

export interface DigestLimits {
  maxLines: number;
  maxCharacters: number;
}

interface Line {
  priority: number;
  text: string;
}

/** Many events as one message: all are counted, and the lines of the most severe are kept in their order. */
export class Digest {
  total = 0;
  #lines: Line[] = [];
  #characters = 0;
  #counts = new Map<number, { name: string; count: number }>();

  constructor(readonly limits: DigestLimits) {}

  add({ priority, priorityName, count = 1 }: LogEvent, text: string): void {
    this.total++;
    // The name may come from an upload, and ends up in a mail header.
    this.#count(priority, priorityName.slice(0, 20).replace(/\W/g, '_'), count);
    this.#keep({ priority, text });
  }

  append(later: Digest): this {
    this.total += later.total;
    for (const [priority, { name, count }] of later.#counts) this.#count(priority, name, count);
    for (const line of later.#lines) this.#keep(line);
    return this;
  }

  /** Such as `ERR=1; WARN=2`. */
  get counts(): string {
    const bySeverity = [...this.#counts].sort(([a], [b]) => a - b);
    return bySeverity.map(([, { name, count }]) => `${name}=${count}`).join('; ');
  }

  get text(): string {
    const rest = this.total - this.#lines.length;
    return [...this.#lines.map(({ text }) => text), ...(rest ? [`… and ${rest} more events.`] : [])].join(
      '\n',
    );
  }

  #count(priority: number, name: string, count: number): void {
    const entry = this.#counts.get(priority) ?? { name, count: 0 };
    entry.count += count;
    this.#counts.set(priority, entry);
  }

  #keep(line: Line): void {
    const lines = this.#lines;
    lines.push(line);
    this.#characters += line.text.length;
    while (lines.length > this.limits.maxLines || this.#characters > this.limits.maxCharacters) {
      const mildest = lines.reduce((found, one) => (one.priority >= found.priority ? one : found));
      lines.splice(lines.lastIndexOf(mildest), 1);
      this.#characters -= mildest.text.length;
    }
  }
}
