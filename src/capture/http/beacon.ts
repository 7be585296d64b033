import { absoluteUrl } from '../../page/addresses.js';
import { convertArguments } from '../arguments.js';
import type { Capture } from '../capture.js';
import { keepPayload } from './exchange.js';
import { patch } from '../patch.js';
import type { Requests } from './requests.js';

export function captureBeacons({ page }: Capture, requests: Requests): void {
  patch<unknown, boolean>(page, globalThis.navigator, 'sendBeacon', (call, _, args) => {
    convertArguments(args, 2);
    const queued = call();
    page.guard(() => {
      const exchange = requests.track('beacon', 'POST', absoluteUrl(String(args[0])));
      if (!exchange) return;
      keepPayload(exchange, args[1]);
      requests.conclude(
        exchange,
        queued ? 'complete' : 'failed',
        !queued && 'The browser would not queue it',
      );
    });
    return queued;
  });
}
