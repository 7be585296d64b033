import type { Interceptor } from '../../platform/overlay-host.js';
import type { EffectScope } from '../../platform/effect-scope.js';

/**
 * Holds requests until the overlay's rules have loaded, since those may be meant for the very first of them. A
 * synchronous XHR cannot wait. `loaded` gives the interceptor that the overlay has set by then, if any.
 */
export function waitingInterceptor(
  scope: EffectScope,
  ready: Promise<unknown>,
  loaded: () => Interceptor | undefined,
): Interceptor {
  return {
    fetch: (request, args, send) => ready.then(() => loaded()?.fetch(request, args, send) ?? send(...args)),
    xhr(request, xhr, body, unrecorded) {
      function send(): void {
        const interceptor = loaded();
        if (interceptor) interceptor.xhr(request, xhr, body, unrecorded);
        else unrecorded(() => xhr.send(body));
      }
      if (!request.settings?.async) return send();
      ready.then(() => (request.outcome === 'pending' ? send() : undefined)).catch(scope.reportError);
    },
  };
}
