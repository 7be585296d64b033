import { ERR, WARN } from '../../log/priorities.js';
import { asObject, asText } from '../../json/untrusted-json.js';
import { captures, fault, headerOf, parsed, type Protocol } from './protocol.js';

/** React's row for something thrown. */
const ERROR_ROW = /^[\da-f]+:E(\{.*)/gm;
/** Next.js also throws to redirect, and to leave rendering to the browser. */
const CONTROL_FLOW = /^(NEXT_REDIRECT|BAILOUT|DYNAMIC_SERVER)/;

/** Next.js. An action's name is not sent, so it goes by its id. */
export const serverAction: Protocol = {
  name: 'server_action',
  matches: ({ http }) => !!headerOf(http.requestHeaders, 'next-action'),
  operations: ({ http }) => [`action ${headerOf(http.requestHeaders, 'next-action')}`],
  faults: ({ response }) =>
    captures(response, ERROR_ROW).flatMap((row) => {
      const { digest, message } = asObject(parsed(row));
      const code = asText(digest) ?? '';
      // The rest of its own digests are `notFound()`, `forbidden()` and `unauthorized()`.
      return CONTROL_FLOW.test(code) ? [] : fault(code.startsWith('NEXT_') ? WARN : ERR, code, message);
    }),
};
