import { allowsBody } from '../../../../core/http/http-message.js';
import { platformPrototype } from '../../../platform/class-of.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { oncePerPrototype } from '../../once-per-prototype.js';
import { patchGetter, watchCalls } from '../../patch.js';
import { missing } from '../body-snapshot.js';
import type { Exchange } from '../exchange.js';
import type { RequestPolicy } from '../request-policy.js';
import { createBranches } from './branches.js';
import { ResponseBody } from './response-body.js';
import { watchStreamReads } from './stream-reads.js';
import { watchWholeReads } from './whole-reads.js';

function readHead(exchange: Exchange, response: Response): void {
  const { http } = exchange;
  http.status = response.status;
  exchange.defer(() => {
    http.statusText = response.statusText;
    if (response.redirected) http.redirectedTo = response.url;
    // In Chromium, `forEach` takes six times as long.
    http.responseHeaders = [...response.headers];
  });
}

/**
 * Watches the page's own reads of the responses given to the returned function. The page keeps the browser's
 * Response and stream, and nothing is read ahead of it.
 */
export function watchResponses(
  scope: EffectScope,
  policy: RequestPolicy,
): (exchange: Exchange, response: Response, signal?: AbortSignal) => void {
  const branches = createBranches();
  const watchStream = watchStreamReads(scope, branches);
  const nativeClones = new WeakMap<object, Response['clone']>();

  function clone(response: Response): Response {
    return (nativeClones.get(platformPrototype(response)) ?? response.clone).call(response);
  }

  function cloned(response: Response, _: unknown[], copy: Response): void {
    const branch = branches.of(response);
    if (branch) branches.fork(copy, branch);
  }

  function gaveStream(response: Response, stream: ReadableStream | null): void {
    const branch = branches.of(response);
    if (!branch || !stream) return;
    watchStream(stream);
    branch.stream = stream;
    branches.add(stream, branch);
    branch.body.exposed(response, stream);
  }

  const watchPrototype = oncePerPrototype((prototype) => {
    nativeClones.set(prototype, (prototype as Response).clone);
    watchWholeReads(scope, prototype as Response, branches, clone);
    watchCalls(scope, prototype, 'clone', cloned);
    patchGetter(scope, prototype, 'body', gaveStream);
  });

  return (exchange, response, signal) => {
    if (!exchange.isOpen) return;
    readHead(exchange, response);
    const { status, method } = exchange.http;
    if (!status) exchange.setBody('responseBody', missing('opaque'));
    if (!status || !allowsBody(status, method)) {
      return exchange.end({ outcome: response.type === 'error' ? 'failed' : 'complete' });
    }
    const body = new ResponseBody({ exchange, response, signal, policy, clone });
    watchPrototype(response);
    branches.add(response, { body });
    exchange.receiver = body;
    exchange.owner.pollSoon();
    // Its copy starts early, as the page may abort its signal right after `if (!response.ok) throw`.
    if (status >= 400) scope.setTimeout(() => (exchange.isOpen ? body.poll('routine') : undefined), 0);
  };
}
