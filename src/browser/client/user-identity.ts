import { isObject } from '../../core/json/untrusted-json.js';
import { serialize } from '../../core/log/serialize.js';
import { toText } from '../../core/log/text.js';

/** The first of these that has a value says who a user is. Their other members may change as they like. */
const IDENTIFIERS = ['id', 'userId', 'uid', 'sub', 'email', 'username', 'name'];

const hasValue = (value: unknown): boolean =>
  value != null && value !== '' && value !== false && typeof value !== 'function';

/** Empty for nobody, as `null` and `{ id: undefined }` are. */
function identityOf(user: unknown): string {
  if (!isObject(user)) return hasValue(user) ? toText(serialize(user)).toLowerCase() : '';
  const given = Object.keys(user);
  const identifiers = IDENTIFIERS.filter((key) => given.includes(key));
  if (identifiers.length) return identityOf(identifiers.map((key) => user[key]).find(hasValue));
  return Object.values(user).some(hasValue) ? toText(serialize(user)) : '';
}

/** A 32-bit FNV-1a hash of who `config.user` names, or empty for nobody. It only has to tell a browser's few users apart. */
export function userHashOf(user: unknown): string {
  const identity = identityOf(user);
  let hash = 0x811c9dc5;
  for (let index = 0; index < identity.length; index++)
    hash = Math.imul(hash ^ identity.charCodeAt(index), 0x01000193);
  return identity && (hash >>> 0).toString(36);
}
