// Volatile values are generated for each request, such as timestamps and random ids. They differ in a replay.

const MAX_VOLATILE_LENGTH = 200;
const UUID = /^[\w-]*[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}(\.\w+)?$/i;
const EPOCH = /^(?:[a-z]+[_-])?1\d{9}(\d{3}|\.\d+)?$/i;
const FRACTION = /^0\.[\da-z]{6,}$/;
const DATE_AND_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d|^\w{3},? .* \d\d:\d\d:\d\d GMT/;
/** A round time, such as the start of a day, was calculated by the page. It may be the bug, so it must match. */
const ROUND_TIME = /[T ]\d\d:(00|30|45)(:00(\.0+)?)?(Z|[+ -]|$)|:59:59(\.9+)?(Z|[+ -]|$)/;
const EMBEDDED_TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?|\b1\d{9}(\d{3})?\b/g;
const NONCE_NAME =
  /^(_+|_rsc|_?t|ts|r|cb|rnd|rand(om)?|nonce|time(stamp)?|cache.?bust(er)?|bust|(request|trace|correlation).?id|idempotency.?key)$/i;
const TYPED_NAME = /^(q|s|query|search|term|text|name|code|coupon|sku|slug)$/i;

const isClockReading = (value: string) =>
  EPOCH.test(value) || (DATE_AND_TIME.test(value) && !ROUND_TIME.test(value));

/** Whether letters, digits and case alternate more often than they do in a word or a product name. */
function looksRandom(value: string): boolean {
  const runs = value.match(/\d+|[A-Z]?[a-z]+|[A-Z]+/g) ?? [];
  const words = value.split(/[-_]/).filter((part) => /^([A-Z]?[a-z]+|\d{1,4})$/.test(part));
  return runs.length - words.length >= (/\d/.test(value) ? 3 : 6);
}

/** Whether both values of the parameter `name` are clock readings, or both random. */
export function areVolatile(name: string, recorded: string, actual: string): boolean {
  const both = [recorded, actual];
  if (both.some((value) => value.length > MAX_VOLATILE_LENGTH)) return false;
  if (both.every(isClockReading) || both.every((value) => UUID.test(value) || FRACTION.test(value)))
    return true;
  if (NONCE_NAME.test(name)) return both.every((value) => /^[\w.-]{4,}$/.test(value));
  return (
    !TYPED_NAME.test(name) &&
    both.every((value) => /^[\w-]{7,}={0,2}$/.test(value)) &&
    Math.abs(recorded.length - actual.length) <= 2 &&
    both.some(looksRandom)
  );
}

/** Whether two values are equal apart from a clock reading inside them, as in `lte.2026-03-01T10:11:12Z`. */
export function differInTimeOnly(recorded: string, actual: string): boolean {
  const withoutTimes = (value: string) =>
    value.replace(EMBEDDED_TIME, (time) => (time !== value && isClockReading(time) ? '\0' : time));
  return withoutTimes(recorded) === withoutTimes(actual);
}

/** Whether the value can safely be replaced in responses. A short value or a date could occur there by chance. */
export const isRewritable = (value: string): boolean => value.length >= 7 && !DATE_AND_TIME.test(value);
