import type { Json } from '../../core/log/event.js';
import { ignore } from '../../core/log/ignore.js';
import { PRIORITY_NAMES } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import type { RawQueue } from '../instrument/raw-queue.js';
import type { RestLoader } from './rest-loader.js';

type Methods = Record<string, (...args: unknown[]) => unknown>;

const LOG_METHODS = [...PRIORITY_NAMES.map((name) => name.toLowerCase()), 'error', 'log', 'record'];
const SETUP_METHODS = ['addWriter', 'addProcessor', 'addPriority'];
/** A page may wait for these before it goes on, so they resolve even if the rest does not come. */
const NEVER_REJECTED = ['flush', 'shutdown', 'stop', 'clear', 'open', 'close'];

export const callMethod = (target: object, name: string, args: unknown[]): unknown =>
  (target as Methods)[name]!(...args);

/** Methods that return a promise, and so can wait for the rest. `real` gives their owner once that is there. */
export function waitingMethods(loader: RestLoader, real: () => object | undefined, names: string[]): Methods {
  function wait(name: string, args: unknown[]): unknown {
    const call = () => callMethod(real()!, name, args);
    return real() ? call() : loader.load().then(call, NEVER_REJECTED.includes(name) ? ignore : undefined);
  }
  return Object.fromEntries(names.map((name) => [name, (...args) => wait(name, args)]));
}

/** A logger that queues its calls until `real` gives the real one, and then passes them on. */
export function deferredLogger(loader: RestLoader, queue: RawQueue, real: () => object | undefined): Methods {
  const logger = waitingMethods(loader, real, ['flush', 'shutdown', 'events']);
  for (const name of [...LOG_METHODS, ...SETUP_METHODS]) {
    const logs = LOG_METHODS.includes(name);
    logger[name] = (...args) => {
      // The page may change what it has logged before the rest arrives.
      const value = logs && !real() ? args.map((arg): Json => serialize(arg)) : undefined;
      const run = () => callMethod(real()!, name, value ?? args);
      if (real()) run();
      else queue.emit({ type: 'call', run, value });
      return logs ? undefined : logger;
    };
  }
  return logger;
}
