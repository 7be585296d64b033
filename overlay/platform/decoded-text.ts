// The panels show JSON and forms decoded, so a search has to read them decoded too.
import { decoded } from '../../src/core/replay/parsed-request.js';

/** Replaces JSON's escapes, such as `\u00e9`. It works on a body that was cut short, as parsing would not. */
export const unescapeJson = (text: string): string =>
  text.replace(/\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`) as string);

/** Replaces percent escapes, and leaves a malformed one as it is. */
export const unescapeUrl = (text: string): string => text.replace(/(?:%[\da-f]{2})+/gi, decoded);

export const unescapeForm = (text: string): string => unescapeUrl(text.replaceAll('+', ' '));

/** The text as it was sent, and as it reads in JSON and in a form. */
export function readingsOf(text: string): string[] {
  const readings = [text];
  if (text.includes('\\')) readings.push(unescapeJson(text));
  if (/[%+]/.test(text)) readings.push(unescapeForm(text));
  return readings;
}
