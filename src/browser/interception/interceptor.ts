import { takesBody } from '../../core/http/http-message.js';
import type { HttpDetails } from '../../core/log/event.js';
import { utf8Length } from '../../core/log/text.js';
import type { Interceptor } from '../platform/overlay-host.js';
import { textOfBody } from '../../core/replay/parsed-request.js';
import { changeHeaders, type RequestPlan } from './rule-action.js';
import { runFetch } from './intercept-fetch.js';
import { runXhr } from './intercept-xhr.js';

export function createInterceptor(
  findPlan: (request: HttpDetails, body: string) => RequestPlan | undefined,
): Interceptor {
  /** Finds the plan, and updates the recorded request to what will really be sent. */
  function planAndMark(request: HttpDetails, body: unknown): RequestPlan | undefined {
    const plan = findPlan(request, typeof body === 'string' ? body : textOfBody(request.requestBody));
    if (plan) request.rule = plan.description;
    if (plan?.rewrite) {
      if (!takesBody(request.method)) plan.rewrite.requestBody = undefined;
      const { requestHeaders, requestBody: text } = plan.rewrite;
      request.requestHeaders = changeHeaders(request.requestHeaders, requestHeaders);
      if (text !== undefined) request.requestBody = { kind: 'text', text, size: utf8Length(text) };
    }
    return plan;
  }

  return {
    fetch(request, args, send) {
      const [input, init] = args;
      function proceed(body: unknown) {
        const plan = planAndMark(request, body);
        return plan ? runFetch(plan, request, args, send) : send(...args);
      }
      // A replay matches on the JSON body, which a Request only provides asynchronously.
      const holdsJson =
        input instanceof Request &&
        !init?.body &&
        !input.bodyUsed &&
        input.headers.get('content-type')?.includes('json');
      return holdsJson ? input.clone().text().then(proceed) : proceed(init?.body);
    },
    xhr(request, xhr, body, unrecorded) {
      const plan = planAndMark(request, body);
      if (plan) runXhr(plan, request, xhr, body, unrecorded);
      else unrecorded(() => xhr.send(body));
    },
  };
}
