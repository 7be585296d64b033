/** Crockford's base 32, which has no characters that look alike. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

const group = (): string =>
  [...crypto.getRandomValues(new Uint8Array(4))].map((byte) => ALPHABET[byte % ALPHABET.length]).join('');

/** Short enough for a person to quote. */
export const newReportId = (): string => [group(), group(), group()].join('-');
