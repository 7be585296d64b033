import type { Area, Entry } from './areas.js';

/** What the Cookie Store API says of a cookie. Only Chromium gives more than the name and the value. */
interface CookieDetails extends Entry {
  path?: string;
  domain?: string | null;
  expires?: number | null;
  secure?: boolean;
  sameSite?: string;
  partitioned?: boolean;
}

const UNSAFE_NAME = /[^!-~]|[;=]/;
const UNSAFE_VALUE = /[;\p{Cc}]/u;

function entries(): Entry[] {
  return document.cookie
    .split('; ')
    .filter(Boolean)
    .map((pair) => {
      const equals = pair.indexOf('=');
      return { name: pair.slice(0, Math.max(equals, 0)), value: pair.slice(equals + 1) };
    });
}

const isSame = (a: Entry, b: Entry) => a.name === b.name && a.value === b.value;
const copiesOf = (entry: Entry) => entries().filter((other) => isSame(entry, other)).length;
const secureFor = ({ name }: Entry) => (/^__(Secure|Host)-/i.test(name) ? '; Secure' : '');

function write({ name, value }: Entry, attributes: string): void {
  document.cookie = `${name}=${value}${attributes}`;
}

/** A cookie without a name is refused unless it has a value. */
const expire = ({ name }: Entry, attributes: string) =>
  write({ name, value: 'gone' }, `${attributes}; Max-Age=0`);

async function knownAttributes(entry: Entry): Promise<string | undefined> {
  const store = Reflect.get(window, 'cookieStore') as { getAll(): Promise<CookieDetails[]> } | undefined;
  const cookie = (await store?.getAll())?.find((other) => isSame(entry, other));
  if (!cookie?.path) return undefined;
  const attributes = [
    `; Path=${cookie.path}`,
    cookie.domain && `Domain=${cookie.domain}`,
    cookie.expires && `Expires=${new Date(cookie.expires).toUTCString()}`,
    cookie.sameSite && `SameSite=${cookie.sameSite}`,
    cookie.secure && 'Secure',
    cookie.partitioned && 'Partitioned',
  ];
  return attributes.filter(Boolean).join('; ');
}

/** Each path and domain from which a cookie could reach this page. */
function possibleScopes(): string[] {
  const segments = location.pathname.split('/');
  const labels = location.hostname.split('.');
  const paths = segments.flatMap((_, index) => {
    const path = segments.slice(0, index + 1).join('/');
    return path ? [path, `${path}/`] : ['/'];
  });
  const domains = ['', ...labels.map((_, index) => `; Domain=${labels.slice(index).join('.')}`)];
  return paths.flatMap((path) => domains.map((domain) => `; Path=${path}${domain}`));
}

/** Deletes a cookie, and gives the attributes that it had, as far as the browser tells them or trying shows. */
async function take(entry: Entry): Promise<string> {
  const known = await knownAttributes(entry);
  const copies = copiesOf(entry);
  if (!copies) throw new Error(`The cookie "${entry.name}" has changed or gone meanwhile.`);
  for (const attributes of known ? [known] : possibleScopes().map((scope) => scope + secureFor(entry))) {
    const namesakes = entries().filter(({ name }) => name === entry.name);
    expire(entry, attributes);
    if (copiesOf(entry) < copies) return attributes;
    const mistaken = namesakes.find((other) => !copiesOf(other));
    if (mistaken) write(mistaken, attributes);
  }
  throw new Error(`The browser would not change the cookie "${entry.name}".`);
}

export const cookieArea: Area = {
  list: entries,
  async save(entry, replaced) {
    if (UNSAFE_NAME.test(entry.name))
      throw new Error('A cookie’s name is ASCII, without spaces, "=" or ";".');
    if (UNSAFE_VALUE.test(entry.value))
      throw new Error('A cookie’s value cannot hold ";" or a line break. Percent-encode it.');
    if (entry.name !== replaced?.name && entries().some(({ name }) => name === entry.name))
      throw new Error(`"${entry.name}" already exists.`);
    const attributes = replaced ? await take(replaced) : `; Path=/${secureFor(entry)}`;
    write(entry, attributes);
    if (copiesOf({ ...entry, value: entry.value.trim() })) return;
    if (replaced) write(replaced, attributes);
    throw new Error('The browser refused the cookie: it is over 4,096 bytes, HttpOnly, or not allowed here.');
  },
  async remove(entry) {
    const attributes = await take(entry);
    return () => write(entry, attributes);
  },
};
