import { isObject } from '../../arguments.js';

/** Parsed JSON as text. It stops soon after `maxLength` characters, so a huge value costs no more than that. */
export function jsonPrefix(root: unknown, maxLength: number): string {
  let text = '';

  function write(value: unknown): void {
    if (!isObject(value)) {
      text += JSON.stringify(typeof value === 'string' ? value.slice(0, maxLength) : value);
      return;
    }
    const keys = Array.isArray(value) ? undefined : Object.keys(value);
    const { length } = keys ?? (value as unknown[]);
    text += keys ? '{' : '[';
    for (let index = 0; index < length && text.length <= maxLength; index++) {
      if (index) text += ',';
      if (keys) text += `${JSON.stringify(keys[index])}:`;
      write((value as Record<string, unknown>)[keys?.[index] ?? index]);
    }
    text += keys ? '}' : ']';
  }
  write(root);
  return text;
}
