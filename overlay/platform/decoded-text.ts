// The panels show JSON and forms decoded, so a search has to read them decoded too.
import { decoded } from '../../src/core/log/text.js';

/** Replaces JSON's escapes, such as `\u00e9`. It works on a body that was cut short, as parsing would not. */
export const unescapeJson = (text: string): string =>
  text.replace(/\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`) as string);

/** Replaces percent escapes, and leaves a malformed one as it is. */
export const unescapeUrl = (text: string): string => text.replace(/(?:%[\da-f]{2})+/gi, decoded);

/** A URL as an address bar shows it. Escapes stay where they stand for a separator or an invisible character. */
export const readableUrl = (url: string): string =>
  url.replace(/%[0-7][\da-f]|(?:%[89a-f][\da-f])+/gi, (escapes) => {
    const text = decoded(escapes);
    return /[%/?#&=+\p{C}]/u.test(text) ? escapes : text;
  });

export const unescapeForm = (text: string): string => unescapeUrl(text.replaceAll('+', ' '));

/** The text as it was sent, and as it reads in JSON and in a form. */
export function readingsOf(text: string): string[] {
  const readings = [text];
  if (text.includes('\\')) readings.push(unescapeJson(text));
  if (/[%+]/.test(text)) readings.push(unescapeForm(text));
  return readings;
}
