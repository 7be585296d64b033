import { absoluteUrl } from '../../platform/urls.js';
import { convertArguments } from '../arguments.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { patchMethod } from '../patch.js';
import type { Requests } from './requests.js';

export function instrumentBeacons(scope: EffectScope, requests: Requests): void {
  function record([url, payload]: unknown[], wasQueued: boolean, callSite?: Error): void {
    const exchange = requests.track({
      api: 'beacon',
      method: 'POST',
      url: absoluteUrl(String(url)),
      callSite,
    });
    exchange?.keepPayload(payload);
    exchange?.end(
      wasQueued ? { outcome: 'complete' } : { outcome: 'failed', failure: 'The browser would not queue it' },
    );
  }

  patchMethod<Navigator, boolean>(
    scope,
    navigator,
    'sendBeacon',
    ({ args, proceed, callSite }) => {
      convertArguments(args, 2);
      const wasQueued = proceed();
      scope.guard(() => record(args, wasQueued, callSite));
      return wasQueued;
    },
    { tracesCaller: true },
  );
}
