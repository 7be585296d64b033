/** Most messages name the method that threw. The last two are Chromium's and Safari's for a wrong call. */
const NAMES_STYLE_METHOD =
  /\b(insertRule|deleteRule|replaceSync|setProperty|removeProperty)\b|^Illegal invocation|^Not enough arguments/;
const REFUSALS = /^(Syntax|IndexSize|HierarchyRequest|InvalidState|NotAllowed|NoModificationAllowed)Error$/;

/**
 * rrweb's error handler also gets what the style methods that it wraps throw at the page. Those errors are the
 * page's: a CSS-in-JS library inserts the rules of every engine, and counts on the error to know which were refused.
 */
export function isThrownAtPage(error: unknown): boolean {
  const { name = '', message = '' } = Object(error) as Partial<Error>;
  // The error may be of a frame's realm. A selector that the browser does not know is rrweb's own.
  const isRefusal = 'code' in Object(error) && REFUSALS.test(name) && !/valid selector/.test(message);
  return isRefusal || NAMES_STYLE_METHOD.test(message);
}
