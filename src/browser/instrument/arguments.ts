import { classOf } from '../platform/class-of.js';
import { isNative } from '../platform/natives.js';

const TAKEN_AS_IS =
  /^(Blob|File|FormData|URLSearchParams|Request|ReadableStream|DataView|\w+Array|\w*ArrayBuffer|\w*Document)$/;

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** The text that the browser makes of an argument. Unlike `String`, this refuses a symbol, as the browser does. */
export const textOf = (value: unknown): string => `${value as string}`;

/** Whether the browser would run the page's code to turn this argument into text. */
export function hasOwnText(value: unknown): boolean {
  if (!isObject(value)) return false;
  const type = classOf(value);
  if (TAKEN_AS_IS.test(type)) return false;
  if (Symbol.toPrimitive in value) return true;
  const { toString } = value as { toString?: unknown };
  return (
    toString !== undefined &&
    toString !== Object.prototype.toString &&
    !(type === 'URL' && isNative(toString))
  );
}

/** Does such a conversion ahead of the browser, so that both see its result and the page sees it run once. */
export const converted = (value: unknown): unknown => (hasOwnText(value) ? textOf(value) : value);

/** Converts the first `count` arguments in place, where the caller gave them. */
export function convertArguments(args: unknown[], count = 1): void {
  for (let index = 0; index < count && index < args.length; index++) args[index] = converted(args[index]);
}
