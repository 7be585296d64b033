import { createHash } from 'node:crypto';
import type { Database } from './database.js';

const salts = new WeakMap<Database, string>();

/** A 48-bit number that stands for this text in one database, and cannot be turned back into it. */
export function saltedKey(db: Database, text: string): number {
  if (!salts.has(db))
    salts.set(db, db.get<{ value: string }>("SELECT value FROM settings WHERE name = 'salt'")!.value);
  return createHash('sha256')
    .update(`${salts.get(db)} ${text}`)
    .digest()
    .readUIntBE(0, 6);
}
