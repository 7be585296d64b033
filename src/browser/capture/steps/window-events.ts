import type { Viewport } from '../../../core/log/report.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { StepLog } from './step-log.js';

const viewport = (): Viewport => ({ width: innerWidth, height: innerHeight });

/** A resize is dozens of events, so it is logged only when something follows it. */
export interface Resizes {
  /** Logs a change of width. A phone's height changes whenever its toolbar or keyboard does. */
  flushWidth(): void;
  flush(): void;
}

export function watchResizes(scope: EffectScope, steps: StepLog): Resizes {
  let from: Viewport | undefined;
  let latest: { to: Viewport; timestamp: number } | undefined;

  function flush(): void {
    if (!latest || !from) return;
    const { to, timestamp } = latest;
    steps.note(`resize the window to ${to.width}x${to.height}`, { action: 'resize', from, to }, timestamp);
    from = to;
    latest = undefined;
  }

  // Until the page has loaded, its viewport tag may change the size, and reading it could force a layout.
  const measure = () => (from = viewport());
  if (document.readyState === 'complete') measure();
  else scope.listen('pageshow', () => from ?? measure());
  scope.listen('resize', ({ eventPhase, AT_TARGET, isTrusted }) => {
    // Videos fire it too, and pages fire it to have their widgets drawn again.
    if (from && isTrusted && eventPhase === AT_TARGET && top === window)
      latest = { to: viewport(), timestamp: Date.now() };
  });
  return { flushWidth: () => latest?.to.width !== from?.width && flush(), flush };
}

export function watchNetwork(scope: EffectScope, steps: StepLog): void {
  for (const action of ['online', 'offline'])
    scope.listen(action, () => steps.note(`go ${action}`, { action }));
}

/** Logs, once, that the page may depend on another window. What that window gave it is not recorded. */
export function watchOtherWindows(scope: EffectScope, steps: StepLog): void {
  let isLogged = false;
  function log(message: string): void {
    if (!isLogged) steps.note(message, { action: 'other-window' });
    isLogged = true;
  }

  const isOwnFrame = (url: string) =>
    [...document.querySelectorAll('iframe')].some(({ contentDocument }) => contentDocument?.URL === url);

  if (top !== window) return;
  if (opener) log('another window opened this one');
  scope.listen('message', ({ source }: MessageEvent<unknown>) => {
    if (source && (source as Window).top !== top) log('another window sent a message');
  });
  scope.listen('storage', ({ key, url, isTrusted }: StorageEvent) => {
    if (isTrusted && !isLogged && !key?.startsWith('glowbug') && !isOwnFrame(url))
      log(`another tab changed the storage key "${key}"`);
  });
}
