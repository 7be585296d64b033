// Model-labelled text: what stands between « and » is a secret. Text without those marks is harmless.

const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
let state = 20260101;

/** Seeded, and made at run time so that the repository holds nothing that looks like a vendor's key. */
export function random(length, alphabet = LETTERS_AND_DIGITS) {
  return Array.from({ length }, () => {
    state = (state * 48271) % 0x7fffffff;
    return alphabet[state % alphabet.length];
  }).join('');
}
export const hex = (length) => random(length, '0123456789abcdef');
export const capitals = (length) => random(length, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567');
export const uuid = () => [8, 4, 4, 4, 12].map(hex).join('-');
export const pem = (kind, body, newline = '\n') =>
  [`-----BEGIN ${kind}-----`, body, `-----END ${kind}-----`].join(newline);

export const unmarked = (marked) => marked.replace(/[«»]/g, '');

/** Whether `mask` removes each marked secret, down to its first and last characters, or leaves harmless text alone. */
export function isRight(mask, marked) {
  const masked = mask(unmarked(marked));
  const secrets = [...marked.matchAll(/«(.*?)»/gs)].map(([, secret]) => secret);
  if (!secrets.length) return masked === marked;
  return secrets.every(
    (secret) => !masked.includes(secret.slice(0, 8)) && !masked.includes(secret.slice(-8)),
  );
}
