/** A platform object's class, which unlike `instanceof` also knows one from another frame. */
export const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

const TAKEN_AS_IS =
  /^(Blob|File|FormData|URLSearchParams|Request|ReadableStream|DataView|\w+Array|\w*ArrayBuffer|\w*Document)$/;

/** Whether the browser would run the page's code to turn this argument into text. */
export function hasOwnText(value: unknown): boolean {
  return (
    typeof value !== 'string' &&
    Object(value) === value &&
    !TAKEN_AS_IS.test(classOf(value)) &&
    (Symbol.toPrimitive in (value as object) ||
      ![undefined, Object.prototype.toString, URL.prototype.toString].includes((value as object).toString))
  );
}

/** Does such a conversion ahead of the browser, so that both see its result and the page sees it run once. */
export const converted = (value: unknown): unknown => (hasOwnText(value) ? `${value}` : value);

/** Converts the first `count` arguments, where the caller gave them. */
export function convertArguments(args: unknown[], count = 1): void {
  for (let index = 0; index < Math.min(count, args.length); index++) args[index] = converted(args[index]);
}
