import type { Config } from '../../core/config/config.js';
import { ignore } from '../../core/log/ignore.js';
import type { Client } from '../client/client.js';
import { startInstrumentation } from '../instrument/instrumentation.js';
import { isInBrowser, runningClient, setRunningClient } from '../platform/running-client.js';
import { callMethod, deferredLogger, waitingMethods } from './deferred-logger.js';
import type { RestLoader } from './rest-loader.js';

const METHODS = ['events', 'har', 'flush', 'report', 'feedback', 'open', 'close', 'clear', 'stop'];

/** Starts the instrumentation now, and the rest of the client when `loader` has it. */
export function initWithLoader(loader: RestLoader, config: Config = {}): Client {
  const running = runningClient();
  if (running) return running as Client;
  const instrumentation =
    config.enabled !== false && isInBrowser() ? startInstrumentation(config) : undefined;
  const queue = instrumentation?.queue ?? loader.queue;
  let real: Client | undefined;

  const waiting = waitingMethods(loader, () => real, METHODS);
  /** For a call that has to take effect in its place among the events, however late the rest comes. */
  function inOrder(name: string): unknown {
    if (real) return callMethod(real, name, []);
    let result: unknown;
    queue.emit({ type: 'call', run: () => (result = callMethod(real!, name, [])) });
    return loader.load().then(() => result, ignore);
  }
  const client = {
    ...waiting,
    logger: deferredLogger(loader, queue, () => real?.logger),
    clear: () => inOrder('clear'),
    stop() {
      if (!real) instrumentation?.scope.stop();
      return inOrder('stop');
    },
  } as object as Client;

  function resume(): void {
    const started = loader.rest!.resume(config, instrumentation);
    real = started.client;
    client.logger = real.logger;
    started.subscribe();
  }

  if (instrumentation) setRunningClient(client, instrumentation.scope);
  if (loader.rest) resume();
  else {
    loader.queue.emit({ type: 'call', run: resume });
    if (instrumentation) {
      loader.load().catch((error: unknown) => {
        instrumentation.releaseRequests();
        instrumentation.scope.reportError(error);
      });
    }
  }
  return client;
}
