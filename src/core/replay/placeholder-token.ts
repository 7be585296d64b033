import { MASK } from './wildcards.js';

const encoded = (value: object) => btoa(JSON.stringify(value)).replace(/=/g, '');
const YEAR_2100 = 4_102_444_800;
const MASKED_TOKEN = /("[\w-]*(?:token|jwt)"\s*:\s*)"\[masked\]"/gi;

/** An unsigned JWT that has not expired. Pages decode their tokens, and would throw on `[masked]`. */
export const PLACEHOLDER_TOKEN = `${encoded({ alg: 'none' })}.${encoded({ sub: 'placeholder', exp: YEAR_2100 })}.unsigned`;

export const isTokenKey = (key: string): boolean => /(token|jwt)$/i.test(key);

/** Replaces each masked token with the placeholder. `text` is JSON or a single value. */
export const withPlaceholderTokens = (text: string): string =>
  text.replace(MASK, '') || !text
    ? text.replace(MASKED_TOKEN, `$1"${PLACEHOLDER_TOKEN}"`)
    : PLACEHOLDER_TOKEN;
