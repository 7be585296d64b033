// The globals as they were when the recorder loaded. Pages declare `var URL`, replace `Array.from` and wrap
// `JSON.parse`, so in all code that runs in a page the build reads each of these names from `natives`.
// This file alone sees the page's globals.
import { BUILD_ID } from './build-id.js';

type Globals = typeof globalThis;

/** A page may have declared its own, so it is found through one of the symbols that the language defines. */
const Symbol = Object.getOwnPropertySymbols(Array.prototype)[0]!.constructor as SymbolConstructor;

/** Where a second copy of Glowbug, or one of its late files, finds the client that is running. */
export const RUNNING = Symbol.for('glowbug');
/** The member of that client which holds its natives, since a late file loads after the page's code has run. */
export const NATIVES = Symbol.for('glowbug.natives');
/** Where glowbug.min.js finds a loader that is waiting for it. That has the natives too. */
export const LOADER = Symbol.for('glowbug.loader');

const { toString: sourceOf } = Function.prototype as { toString: (this: unknown) => string };

/** False for a polyfill or another tool's wrapper. */
export function isNative(value: unknown): boolean {
  return typeof value === 'function' && /^function \w+\(\) \{\s+\[native code/.test(sourceOf.call(value));
}

/** In a micro-frontend's sandbox `globalThis` is a proxy, which the browser's methods do not accept as `this`. */
const view = globalThis.document?.defaultView;
const realGlobal: Globals = view && isNative(view.Window) ? view : globalThis;

/** Takes a function from under Zone.js, where that is loaded: a timer or a listener in Angular's zone makes it render. */
function unzoned<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  return (owner?.[`__zone_symbol__${name}` as Name] ?? owner?.[name])!;
}

/** Whether a constructor is the named one, or a polyfill that is faithful enough to say so. */
function makes(name: string, value: unknown): boolean {
  const prototype = (value as { prototype?: { [Symbol.toStringTag]?: string } } | undefined)?.prototype;
  return prototype?.[Symbol.toStringTag] === name;
}

// prettier-ignore
const BORROWED = [
  'Map', 'Set', 'WeakMap', 'WeakSet', 'Proxy', 'JSON', 'Object', 'Array', 'Reflect', 'URL', 'TextDecoder', 'TextEncoder',
] as const;

/** The globals of a frame that is in the document for this call only. Its pure classes outlive it. */
function borrowGlobals(): Globals {
  try {
    const frame = document.documentElement.appendChild(document.createElement('iframe'));
    const borrowed: Record<string, unknown> = {};
    for (const name of BORROWED) borrowed[name] = (frame.contentWindow as Window & Globals)[name];
    frame.remove();
    return borrowed as Globals;
  } catch {
    // There is no document, or the page is sandboxed: the page's own will have to do.
    return globalThis;
  }
}

/** Prototype.js and MooTools replace these two, and are so common that a frame for each of their pages would cost too much. */
function arrayFrom<Item>(items: Iterable<Item> | ArrayLike<Item>, map?: (item: Item, index: number) => Item) {
  const list: Item[] = Symbol.iterator in Object(items) ? [...(items as Item[])] : [...[].slice.call(items)];
  return map ? list.map(map) : list;
}
const objectValues = (object: Record<string, unknown>): unknown[] =>
  natives['Object.keys'](object).map((key) => object[key]);

/** `JSON.stringify` obeys a `toJSON` that the page gave to all arrays or objects. This copy inherits none. */
function withoutInheritedToJson(value: unknown): unknown {
  if (typeof value !== 'object' || !value) return value;
  if (natives['Array.isArray'](value))
    return natives['Object.assign']((value as unknown[]).map(withoutInheritedToJson), { toJSON: undefined });
  if (value instanceof Date) return value.toISOString();
  const copy = Object.create(null) as Record<string, unknown>;
  for (const [key, member] of natives['Object.entries'](value)) copy[key] = withoutInheritedToJson(member);
  return copy;
}

/** For a page whose `performance` is its own. An event is stamped by the same clock. */
const CLOCK_ALONE = { now: () => new Event('').timeStamp, getEntriesByType: () => [] };

/** These cannot be borrowed, so they are safe only from what the page does after the recorder has loaded. */
// prettier-ignore
const TAKEN_AS_FOUND = [
  'AbortController', 'Blob', 'Date', 'Element', 'Error', 'Headers', 'Intl', 'Node', 'Request', 'Response', 'Text',
  'IDBCursor', 'IDBDatabase', 'IDBIndex', 'IDBKeyRange', 'IDBObjectStore', 'IDBRequest', 'IDBTransaction',
  'MutationObserver', 'PerformanceObserver', 'URLSearchParams', 'XMLSerializer',
  'atob', 'btoa', 'crypto', 'history', 'navigator',
] as const;

function takeNatives() {
  const page = realGlobal as Globals & { webkitURL?: typeof URL };
  let borrowed: Globals | undefined;

  /** The page's, unless the page had already put something else in its place. */
  function sound<Value>(
    pick: (globals: Globals) => Value,
    isSound: (value: Value) => boolean = isNative,
  ): Value {
    if (isSound(pick(page))) return pick(page);
    borrowed ??= borrowGlobals();
    return pick(borrowed);
  }
  const soundClass = <
    Name extends 'Map' | 'Set' | 'WeakMap' | 'WeakSet' | 'URL' | 'TextDecoder' | 'TextEncoder',
  >(
    name: Name,
  ) =>
    sound(
      (globals) => globals[name],
      (value) => makes(name, value),
    );
  const stringify = sound((globals) => globals.JSON.stringify);

  const { Date } = page;
  const asFound: Record<string, unknown> = {};
  for (const name of TAKEN_AS_FOUND) asFound[name] = page[name];

  return {
    ...asFound,
    buildId: BUILD_ID,
    globalThis: page,
    // These are used by name and are not bound, as the overlay's rules and Preact need the page's own.
    unzoned: {
      setTimeout: unzoned(page, 'setTimeout'),
      clearTimeout: unzoned(page, 'clearTimeout'),
      addEventListener: unzoned(page.EventTarget?.prototype, 'addEventListener'),
      removeEventListener: unzoned(page.EventTarget?.prototype, 'removeEventListener'),
    },
    Map: soundClass('Map'),
    Set: soundClass('Set'),
    WeakMap: soundClass('WeakMap'),
    WeakSet: soundClass('WeakSet'),
    URL: page.webkitURL ?? soundClass('URL'),
    Proxy: sound((globals) => globals.Proxy),
    Promise: (async () => {})().constructor,
    'JSON.parse': sound((globals) => globals.JSON.parse),
    'JSON.stringify': (...[value, replacer, space]: Parameters<typeof stringify>) =>
      stringify('toJSON' in [] ? withoutInheritedToJson(value) : value, replacer, space),
    'Array.from': isNative(page.Array.from) ? page.Array.from : arrayFrom,
    'Array.isArray': sound((globals) => globals.Array.isArray),
    'Object.assign': sound((globals) => globals.Object.assign),
    'Object.entries': sound((globals) => globals.Object.entries),
    'Object.fromEntries': sound((globals) => globals.Object.fromEntries),
    'Object.keys': sound((globals) => globals.Object.keys),
    'Object.values': isNative(page.Object.values) ? page.Object.values : objectValues,
    Reflect: sound(
      (globals) => globals.Reflect,
      (value) => isNative(value?.set),
    ),
    Symbol,
    // Datejs has it give a Date.
    'Date.now': () => Number(Date.now()),
    TextDecoder: soundClass('TextDecoder'),
    TextEncoder: soundClass('TextEncoder'),
    performance: typeof page.performance?.now === 'function' ? page.performance : CLOCK_ALONE,
  };
}

type Natives = ReturnType<typeof takeNatives>;

const holders = realGlobal as Partial<Record<symbol, { [NATIVES]?: Natives }>>;
const shared = (holders[RUNNING] ?? holders[LOADER])?.[NATIVES];

export const natives: Natives = shared?.buildId === BUILD_ID ? shared : takeNatives();
