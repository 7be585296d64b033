// Some texts have to be cut before they can be masked, such as a body at its size limit. What the cut has left of a
// secret no longer has a secret's shape, so the end of such a text is judged by how secrets begin.
import { VENDOR_PREFIX } from './long-keys.js';
import { MASK } from './span.js';

const MAX_END_LENGTH = 300;

/** Each has the fragment as its last group. */
const BEGINNINGS = [
  // A card number, or an IBAN.
  /(?:^|[^\w.-])([2-6](?:[ +-]?\d){3,18}[ +-]?|[A-Z]{2}\d\d(?:[ +]?[A-Z\d]){1,30}[ +]?)$/,
  // A JWT.
  /\b(eyJ[\w.-]*)$/,
  // A password in a URL, whose `@` is gone.
  /:\/\/([^\s/?#"@:]+:(?!\d*$)[^\s/?#"@]+)$/,
  // A value whose name may have come after it.
  /\bvalue\\?["']? ?[:=] ?\\?["']([^"'\\]{1,100})$/i,
];

/** `knownValues` are the passwords that were typed. */
export function maskCutEnd(text: string, knownValues: string[]): string {
  const end = text.slice(-MAX_END_LENGTH);
  const word = /[\w-]*$/.exec(end.slice(-40))![0];
  const lengths = BEGINNINGS.map((pattern) => pattern.exec(end)?.[1]?.length ?? 0);
  if (VENDOR_PREFIX.test(word)) lengths.push(word.length);
  for (const value of knownValues) {
    for (let length = 2; length <= value.length; length++)
      if (end.endsWith(value.slice(0, length))) lengths.push(length);
  }
  const length = Math.max(...lengths);
  return length ? text.slice(0, -length) + MASK : text;
}
