import type { EffectScope } from '../../platform/effect-scope.js';
import type { Interceptor } from '../../platform/overlay-host.js';
import type { Exchange } from './exchange.js';
import type { RequestHooks } from './requests.js';

/**
 * Holds requests until the returned function is called, since the overlay's rules may be meant for the very first of
 * them. Each then goes to the interceptor that the overlay has set, if any. A synchronous XHR cannot be held.
 */
export function holdRequests(scope: EffectScope, hooks: RequestHooks): () => void {
  let release: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const rules = () => (hooks.interceptor === holder ? undefined : hooks.interceptor);

  const holder: Interceptor<Exchange> = {
    fetch: (exchange, args, send) =>
      released.then(() => rules()?.fetch(exchange, args, send) ?? send(...args)),
    xhr(exchange, xhr, body, unrecorded) {
      function send(): void {
        const interceptor = rules();
        if (interceptor) interceptor.xhr(exchange, xhr, body, unrecorded);
        else unrecorded(() => xhr.send(body));
      }
      if (!exchange.http.settings?.async) return send();
      released.then(() => exchange.isOpen && send()).catch(scope.reportError);
    },
  };
  hooks.interceptor = holder;

  return () => {
    hooks.interceptor = rules();
    release();
  };
}
