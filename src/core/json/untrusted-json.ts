// Readers for parsed JSON of unknown shape: each gives a value of its type, whatever it is given.

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): Fields => (isObject(value) ? value : {});

export const asArray = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const asText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : typeof value === 'number' ? String(value) : undefined;

/** A finite number from 0, also from a string that holds one. HAR's -1 for "unknown" gives `undefined`. */
export function asAmount(value: unknown): number | undefined {
  const amount = typeof value === 'string' && value.trim() ? Number(value) : value;
  return typeof amount === 'number' && amount >= 0 && amount < Infinity ? amount : undefined;
}

export const asOneOf = <T extends string>(value: unknown, choices: readonly T[]): T | undefined =>
  choices.find((choice) => choice === value);

/** A number above zero and at most `limit`. */
export function asAmountUpTo(limit: number, value: unknown): number | undefined {
  const amount = asAmount(value);
  return amount && amount <= limit ? amount : undefined;
}
