/** JSON in printable ASCII, the only bytes that every proxy and browser passes unchanged in a header. */
export function toHeaderJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
