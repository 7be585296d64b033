import { MASK } from './wildcards.js';

const encoded = (value: object) => btoa(JSON.stringify(value)).replace(/=/g, '');
const YEAR_2100 = 4_102_444_800;
const MASKED_TOKEN = /("[\w-]*(?:token|jwt)"\s*:\s*)"\[masked\]"/gi;

/** An unsigned JWT that has not expired. Pages take their tokens apart, which they cannot do with a mask. */
export const PLACEHOLDER_TOKEN = `${encoded({ alg: 'none' })}.${encoded({ sub: 'stand-in', exp: YEAR_2100 })}.standin`;

export const isTokenKey = (key: string): boolean => /(token|jwt)$/i.test(key);

/** JSON or a lone value, with the stand-in for each token that was masked. */
export const withPlaceholderTokens = (text: string): string =>
  text.replace(MASK, '') || !text
    ? text.replace(MASKED_TOKEN, `$1"${PLACEHOLDER_TOKEN}"`)
    : PLACEHOLDER_TOKEN;
