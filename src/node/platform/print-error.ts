import { oneLine } from '../../core/log/text.js';

/** On one line and without terminal controls, as a message may quote an upload. */
export function printError(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`glowbug: ${oneLine(message.replace(/^Glowbug: /, ''))}`);
}
