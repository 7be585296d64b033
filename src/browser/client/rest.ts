// All that a loader gets when the rest of Glowbug has arrived.
import type { Config } from '../../core/config/config.js';
import type { Instrumentation } from '../instrument/instrumentation.js';
import { BUILD_ID } from '../platform/build-id.js';
import { createLogger, logRawError } from './browser-logger.js';
import { inertClient } from './client.js';
import { verifyConfig } from './init.js';
import { startClient, type StartedClient } from './start-client.js';

/** The config could not be checked any sooner. By now there is no caller to throw to, so a bad one is printed. */
function resume(config: Config, instrumentation?: Instrumentation): StartedClient {
  const waiting = instrumentation?.queue.waiting ?? [];
  try {
    verifyConfig(config);
    if (instrumentation) return startClient(config, instrumentation);
  } catch (error) {
    instrumentation?.scope.stop();
    instrumentation?.releaseRequests();
    console.error((error as Error).message);
  }
  return { client: inertClient({}), subscribe: () => void waiting.splice(0) };
}

export const rest = { buildId: BUILD_ID, resume, createLogger, logRawError };

export type Rest = typeof rest;
