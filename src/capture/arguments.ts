/** A platform object's class, which unlike `instanceof` also knows one from another frame. */
export const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

const TAKEN_AS_IS =
  /^(Blob|File|FormData|URLSearchParams|URL|Request|ReadableStream|DataView|\w+Array|\w*ArrayBuffer|\w*Document)$/;

/**
 * Does ahead of the browser the one conversion to text that runs the page's code, so that both see its result and the
 * page sees it run once. Every other value is returned as it is.
 */
export function converted(value: unknown): unknown {
  const object = value as { [Symbol.toPrimitive]?: unknown };
  const hasOwnText =
    Object(value) === value &&
    !TAKEN_AS_IS.test(classOf(value)) &&
    (object.toString !== Object.prototype.toString || Symbol.toPrimitive in object) &&
    'toString' in object;
  return hasOwnText ? `${value}` : value;
}

/** Converts the arguments at `indexes`, where the caller gave them. */
export function convertArguments(args: unknown[], ...indexes: number[]): void {
  for (const index of indexes) if (index < args.length) args[index] = converted(args[index]);
}
