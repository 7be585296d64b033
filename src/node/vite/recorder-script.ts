import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { configError } from '../../core/log/checks.js';
import type { HtmlTag } from './vite-types.js';

/** The recorder with its config, in one file, so that the page needs no inline script. */
export const RECORDER_FILE = 'recorder.js';
/** Where a page that writes the tag itself finds the recorder. */
export const FIXED_FOLDER = '__glowbug';
const BUILT_FILE = /^glowbug(\.[\w-]+)*\.min\.js$/;

/** JavaScript that goes into the page as it is. */
export class Expression {
  constructor(readonly source: string) {}
}

/** By name: the recorder or its loader, and the files that it fetches from beside itself. */
export function recorderFiles(config: object, { loader = false } = {}): Map<string, string> {
  const folder = dirname(createRequire(import.meta.url).resolve('glowbug/dist/glowbug.min.js'));
  const first = loader ? 'glowbug.loader.min.js' : 'glowbug.min.js';
  const unused = [first, 'glowbug.loader.min.js', 'glowbug.full.min.js'];
  const late = readdirSync(folder).filter((name) => BUILT_FILE.test(name) && !unused.includes(name));
  const code = readFileSync(join(folder, first), 'utf8');
  // A hint to the compiler counts only on the first line.
  const hint = /^\/\/#.*\n/.exec(code)?.[0] ?? '';
  return new Map([
    [
      RECORDER_FILE,
      `${hint}globalThis.glowbugConfig = ${toSource(config, 'config')};\n${code.slice(hint.length)}`,
    ],
    ...late.map((name): [string, string] => [name, readFileSync(join(folder, name), 'utf8')]),
  ]);
}

/** A classic script, which runs before every module. */
export function recorderTag(src: string): HtmlTag {
  const attrs = { src, crossorigin: true, charset: 'utf-8' };
  return { tag: 'script', attrs, injectTo: 'head-prepend' };
}

/** Like JSON, but with regular expressions and functions. `key` is the value's path, for an error. */
function toSource(value: unknown, key: string): string {
  if (value instanceof Expression) return value.source;
  if (typeof value === 'function') return functionSource(String(value), key);
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === undefined || value === null) return `${value}`;
  if (typeof value === 'number' || typeof value === 'boolean' || value instanceof RegExp)
    return String(value);
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  if (Array.isArray(value))
    return `[${value.map((item, index) => toSource(item, `${key}[${index}]`)).join()}]`;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype && prototype !== Object.prototype)
    throw configError(key, value, 'plain data, a RegExp or a function, which can be copied into the page');
  const members = Object.entries(value).map(
    ([name, member]) => `${JSON.stringify(name)}:${toSource(member, `${key}.${name}`)}`,
  );
  return `{${members.join()}}`;
}

function functionSource(text: string, key: string): string {
  // The text of a method, such as `hook(event) {}`, is no expression.
  const source = [`(${text})`, `Object.values({${text}})[0]`].find(compiles);
  if (!source) throw configError(key, text, 'a function with source text, which can be copied into the page');
  return source;
}

function compiles(source: string): boolean {
  try {
    new Script(source);
    return true;
  } catch {
    return false;
  }
}
