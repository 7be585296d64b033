import { createHash } from 'node:crypto';

/** Sixteen hex digits that stand for any JSON value. */
export const digestOf = (key: unknown): string =>
  createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 16);
