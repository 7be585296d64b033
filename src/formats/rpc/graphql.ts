import type { HttpDetails } from '../../log/event.js';

/** An operation is named near the start of its request, or after a query of ordinary length. */
const MAX_SEARCHED_LENGTH = 32 * 1024;

/** The names of the GraphQL operations in a request, joined by commas; empty if it is not one. */
export function operationName({ url, requestBody }: HttpDetails): string {
  const text = requestBody?.kind === 'text' ? requestBody.text.slice(0, MAX_SEARCHED_LENGTH) : url;
  const names = (pattern: RegExp) => Array.from(text.matchAll(pattern), (match) => match[1]).join();
  return (
    (/query|persistedQ|mutation/.test(text) &&
      (names(/operationName(?:": ?"|=)(\w+)/g) ||
        names(
          /(?:^|["=\s}]|\\n)(?:query|mutation|subscription)(?:[ +]|%20)(\w+)(?:[ +]|%20)?(?:[({]|%28|%7B)/g,
        ))) ||
    ''
  );
}
