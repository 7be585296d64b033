import type { Json, ServerDetails } from '../../log/event.js';

/** A line as one protocol decodes it. `text` stands for the value in the event's message. */
export type ServerLine = Omit<ServerDetails, 'protocol'> & { text?: string };

export function invalidLine(text: string, label?: string): ServerLine {
  return { type: 'invalid', label, text };
}

/** Header values reach a script as one code unit for each byte, whatever their encoding. */
export function decodeHeaderText(text: string): string {
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return text;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(
      Uint8Array.from(text, (unit) => unit.charCodeAt(0)),
    );
  } catch {
    return text;
  }
}

/** Producers write "" for a label, file or line that they do not have. */
export function optionalText(value: Json | undefined): string | undefined {
  return typeof value === 'number' || (typeof value === 'string' && value) ? String(value) : undefined;
}

export function optionalLineNumber(value: Json | undefined): number | undefined {
  const number = Number(optionalText(value));
  return Number.isSafeInteger(number) && number > 0 ? number : undefined;
}
