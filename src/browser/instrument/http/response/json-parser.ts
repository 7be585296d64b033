import { isNative } from '../../../platform/natives.js';

const BYTE_ORDER_MARK = '\ufeff';

/** Gives what `json()` gives for a body with this text: the value, or the promise of the browser's own error. */
export type JsonParser = (source: string, onSyntaxError: () => void) => unknown;

/** A parser that had to be borrowed from a frame would make that frame's objects. */
const makesThePagesObjects = (): boolean =>
  Object.getPrototypeOf(JSON.parse('[]')) === Object.getPrototypeOf([]);

function isRejectedAlready(promise: Promise<unknown>): Promise<boolean> {
  return Promise.race([promise, Promise.resolve()]).then(
    () => false,
    () => true,
  );
}

/**
 * `json()` is `text()` and then the browser's parser, and taking those two steps shows us the text for nothing, where a
 * clone would nearly double the cost. There is no parser if the page could tell, by its patch of either step or by the
 * error. A callback takes the result, because a promise of it would call a `then` that the page gave to all objects.
 */
export async function findJsonParser(
  prototype: Response,
  onFound: (parser: JsonParser) => void,
): Promise<void> {
  const { json, text } = prototype;
  const BrowsersResponse = prototype.constructor as typeof Response;
  const isOfThisPage = Object.getPrototypeOf(prototype) === Object.prototype;
  if (!isOfThisPage || ![json, text, BrowsersResponse].every(isNative) || !makesThePagesObjects()) return;
  // WebKit and older Chromiums refuse a body that has already arrived within the call. That error is worded and
  // reported otherwise than a later one, and only the real `json()` of the real response can give it.
  if (await isRejectedAlready(json.call(new BrowsersResponse('{')))) return;

  onFound((source, onSyntaxError) => {
    try {
      return JSON.parse(source) as unknown;
    } catch {
      onSyntaxError();
      // From a Blob the browser fails in a later task, as it does from the network: with the same words, and blaming no
      // script. It strips one byte order mark, as `text()` has already done.
      return json.call(new BrowsersResponse(new Blob([BYTE_ORDER_MARK, source])));
    }
  });
}
