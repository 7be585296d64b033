import type { Json } from '../../../core/log/event.js';
import { serializePageValue } from '../../../core/log/platform-object.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { RequestHooks } from '../http/requests.js';
import { watchCalls } from '../patch.js';
import type { Emit } from '../raw-event.js';

const METHODS = ['error', 'assert', 'warn', 'log', 'info', 'table', 'dir', 'debug', 'trace'];
/** The arguments are copied during the page's call, so their allowance is small. */
const MAX_CHARACTERS = 32 * 1024;

export function instrumentConsole(scope: EffectScope, emit: Emit, hooks: RequestHooks): void {
  let isCopying = false;
  for (const method of METHODS) {
    watchCalls(scope, globalThis.console, method, (_, args) => {
      const isAssertion = method === 'assert';
      // What a writer prints is not recorded, and neither is what a value prints while it is copied.
      if (hooks.isInLogger?.() || isCopying || (isAssertion && args[0])) return;
      const printed = isAssertion ? ['Assertion failed:', ...args.slice(1)] : args;
      isCopying = true;
      const value = serializePageValue(printed, MAX_CHARACTERS) as Json[];
      isCopying = false;
      // Its stack tells whether an error is the site's own.
      emit({ type: 'console', method, value, callSite: method === 'error' ? new Error() : undefined });
    });
  }
}
