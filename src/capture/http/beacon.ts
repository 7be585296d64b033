import { absoluteUrl } from '../../page/addresses.js';
import { convertArguments } from '../arguments.js';
import type { Capture } from '../capture.js';
import { patchMethod } from '../patch.js';
import type { Requests } from './requests.js';

export function captureBeacons({ page }: Capture, requests: Requests): void {
  function record([url, payload]: unknown[], wasQueued: boolean, site?: Error): void {
    const exchange = requests.track({ api: 'beacon', method: 'POST', url: absoluteUrl(String(url)), site });
    exchange?.keepPayload(payload);
    exchange?.end(
      wasQueued ? { outcome: 'complete' } : { outcome: 'failed', failure: 'The browser would not queue it' },
    );
  }

  patchMethod<Navigator, boolean>(
    page,
    navigator,
    'sendBeacon',
    ({ args, proceed, site }) => {
      convertArguments(args, 2);
      const wasQueued = proceed();
      page.guard(() => record(args, wasQueued, site));
      return wasQueued;
    },
    { tracesCaller: true },
  );
}
