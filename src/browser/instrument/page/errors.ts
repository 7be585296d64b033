import { serializePageValue } from '../../../core/log/platform-object.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Emit, Observation } from '../raw-event.js';
import { isElement } from '../steps/element-name.js';

const MAX_CHARACTERS = 128 * 1024;

export type RawError = Extract<Observation, { type: 'error' }>;

/** Listens beside the page's own handlers, and leaves the browser's report of the error as it is. */
export function instrumentErrors(scope: EffectScope, emit: (raw: RawError) => void): void {
  function emitThrown(event: RawError['event'], read: () => unknown): void {
    let thrown: unknown;
    try {
      thrown = read();
    } catch {
      // Firefox does not let a page read what an extension threw.
      thrown = '[unreadable]';
    }
    emit({ type: 'error', event, value: serializePageValue(thrown, MAX_CHARACTERS) });
  }

  scope.listen('error', (event: ErrorEvent) => {
    const { message } = event;
    if (message !== undefined) emitThrown(event, (): unknown => event.error ?? { name: 'Error', message });
  });
  scope.listen('unhandledrejection', (event: PromiseRejectionEvent) =>
    emitThrown(event, (): unknown => event.reason),
  );
}

/** Elements whose file could not be loaded. */
export function instrumentResources(scope: EffectScope, emit: Emit): void {
  scope.listen('error', ({ target }) => {
    const { currentSrc, src, href } = target as Partial<HTMLImageElement & HTMLLinkElement>;
    // An SVG element's `href` is an object.
    const url = [currentSrc, src, href].find((value) => value && typeof value === 'string');
    if (isElement(target) && url) emit({ type: 'resource', element: target, url });
  });
}

export function instrumentViolations(scope: EffectScope, emit: Emit): void {
  scope.listen('securitypolicyviolation', (event: SecurityPolicyViolationEvent) =>
    emit({ type: 'csp', event }),
  );
}
