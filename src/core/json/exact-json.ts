import type { Json } from '../log/event.js';

const MAX_DEPTH = 500;

/** A number as it was written: a double would round long ids. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

/** An object's members as they were written, with their order and any repeated names. */
export class ExactObject {
  readonly members: [name: string, value: ExactJson][] = [];
}

export type ExactJson = string | boolean | null | ExactNumber | ExactObject | ExactJson[];

interface JsonSyntaxError {
  offset: number;
  expected: string;
}

const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
const PLAIN_CHARACTERS = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** Parses without loss. After a fault, `value` holds what came before it, which is what a cut body needs. */
export function parseExactJson(text: string): { value?: ExactJson; fault?: JsonSyntaxError } {
  let offset = 0;
  let root: ExactJson | undefined;
  let fault: JsonSyntaxError | undefined;

  function fail(expected: string): never {
    fault = { offset, expected };
    throw new SyntaxError(expected);
  }

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    if (!pattern.test(text)) return undefined;
    const taken = text.slice(offset, pattern.lastIndex);
    offset = pattern.lastIndex;
    return taken;
  }

  function skip(character: string): boolean {
    if (text[offset]! <= ' ') take(SPACE);
    if (text[offset] !== character) return false;
    offset++;
    return true;
  }

  function restOfString(): string {
    const start = offset - 1;
    do take(PLAIN_CHARACTERS);
    while (take(ESCAPE));
    if (text[offset] !== '"') fail(text[offset] === '\\' ? 'a valid escape' : 'a closing quote');
    offset++;
    return JSON.parse(text.slice(start, offset)) as string;
  }

  function items(closer: string, item: () => void) {
    if (skip(closer)) return;
    do item();
    while (skip(','));
    if (!skip(closer)) fail(`"," or "${closer}"`);
  }

  /** Hands a container to `keep` before filling it, so that a fault inside loses nothing. */
  function value(keep: (value: ExactJson) => void, depth: number) {
    if (depth > MAX_DEPTH) fail(`at most ${MAX_DEPTH} levels`);
    if (skip('"')) return keep(restOfString());
    if (skip('[')) {
      const array: ExactJson[] = [];
      keep(array);
      return items(']', () => value((item) => array.push(item), depth + 1));
    }
    if (skip('{')) {
      const object = new ExactObject();
      keep(object);
      return items('}', () => {
        const name = skip('"') ? restOfString() : fail('a name in double quotes');
        if (!skip(':')) fail('":"');
        value((member) => object.members.push([name, member]), depth + 1);
      });
    }
    const number = take(NUMBER);
    keep(number ? new ExactNumber(number) : (JSON.parse(take(WORD) ?? fail('a value')) as ExactJson));
  }

  try {
    value((parsed) => (root = parsed), 0);
    take(SPACE);
    if (offset < text.length) fail('the end');
  } catch (error) {
    if (!fault) throw error;
  }
  return { value: root, fault };
}

function toJson(value: ExactJson): Json {
  if (Array.isArray(value)) return value.map(toJson);
  if (value instanceof ExactObject)
    return Object.fromEntries(value.members.map(([name, member]) => [name, toJson(member)]));
  if (!(value instanceof ExactNumber)) return value;
  const wouldRound = /^-?\d{16,}$/.test(value.text) && String(Number(value.text)) !== value.text;
  return wouldRound ? value.text : Number(value.text);
}

/** Like `JSON.parse`, but an integer that a double would round becomes a string. Undefined if the text is not JSON. */
export function parseKeepingLongIntegers(text: string): Json | undefined {
  try {
    // The engine's parser is faster, and takes any depth.
    if (!/\d{16}/.test(text)) return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
  const { value, fault } = parseExactJson(text);
  return fault || value === undefined ? undefined : toJson(value);
}

export function describeSyntaxError(text: string, { offset, expected }: JsonSyntaxError): string {
  const lines = text.slice(0, offset).split('\n');
  const found =
    offset < text.length ? JSON.stringify(String.fromCodePoint(text.codePointAt(offset)!)) : 'the end';
  return `Line ${lines.length}, column ${lines[lines.length - 1]!.length + 1}: expected ${expected}, found ${found}`;
}
