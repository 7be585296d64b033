import type { CaptureName } from '../../core/config/capture-options.js';
import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import { ignore } from '../../core/log/ignore.js';
import { createEffectScope, type EffectScope } from '../platform/effect-scope.js';
import { isStored, RULES_KEY } from '../platform/overlay-host.js';
import { instrumentBeacons } from './http/beacon.js';
import { instrumentFetch } from './http/fetch/fetch.js';
import { holdRequests } from './http/hold-requests.js';
import { requestPolicy } from './http/request-policy.js';
import { trackRequests, type Requests } from './http/requests.js';
import { instrumentXhr } from './http/xhr/xhr.js';
import { instrumentConsole } from './page/console.js';
import { instrumentDialogs } from './page/dialogs.js';
import { surviveDocumentOpen } from './page/document-open.js';
import { instrumentErrors, instrumentResources, instrumentViolations } from './page/errors.js';
import { instrumentNavigation } from './page/navigation.js';
import { watchTypedPasswords } from './page/typed-passwords.js';
import { createRawQueue, type RawQueue } from './raw-queue.js';
import { instrumentEventSources } from './sockets/event-sources.js';
import { instrumentWebSockets } from './sockets/web-sockets.js';
import { snapshotStorage } from './steps/storage-snapshot.js';
import { instrumentUiEvents } from './steps/ui-events.js';
import { userReader } from './user.js';

/** The patches and listeners of one recorder. The loader and the single file start the same ones. */
export interface Instrumentation {
  scope: EffectScope;
  queue: RawQueue;
  requests: Requests;
  currentUser: () => unknown;
  typedPasswords?: () => string[];
  /** Sends on the requests that were held for the overlay's rules. */
  releaseRequests(): void;
  /** The page's `fetch` as it was at the start, before the page's own code could wrap it. */
  fetch: typeof fetch;
  /** The tag that loaded Glowbug. */
  script?: Partial<HTMLScriptElement> | null;
}

export function startInstrumentation(config: Config): Instrumentation {
  const currentUser = userReader(config.user);
  const queue = createRawQueue(currentUser);
  const { emit } = queue;
  const scope = createEffectScope((error) => emit({ type: 'diagnostic', error }));
  const requests = trackRequests(scope, queue, requestPolicy(config));
  const typedPasswords = config.redact === false ? undefined : watchTypedPasswords(scope);
  const hasRules = config.overlay !== false && isStored('sessionStorage', RULES_KEY);
  const options = optionsOf(config.capture);

  const instruments: Record<CaptureName, () => void> = {
    navigation: () => instrumentNavigation(scope, emit),
    errors: () => instrumentErrors(scope, emit),
    resources: () => instrumentResources(scope, emit),
    csp: () => instrumentViolations(scope, emit),
    console: () => instrumentConsole(scope, emit, requests.hooks),
    fetch: () => instrumentFetch(scope, requests),
    xhr: () => instrumentXhr(scope, requests),
    beacon: () => instrumentBeacons(scope, requests),
    websocket: () => instrumentWebSockets(scope, emit, requests),
    eventsource: () => instrumentEventSources(scope, emit, requests),
  };
  if (config.capture !== false) {
    for (const [name, instrument] of Object.entries(instruments))
      if (options[name as CaptureName] !== false) scope.guard(instrument);
    scope.guard(() => instrumentUiEvents(scope, queue, options));
    if (options.clicks !== false) instrumentDialogs(scope, emit);
  }
  scope.guard(() => surviveDocumentOpen(scope, emit));
  const hasSteps = config.capture !== false && (options.clicks !== false || options.storage);
  emit({ type: 'start', storage: hasSteps ? snapshotStorage(options.storage) : undefined });

  return {
    scope,
    queue,
    requests,
    currentUser,
    typedPasswords,
    releaseRequests: hasRules ? holdRequests(scope, requests.hooks) : ignore,
    fetch: globalThis.fetch,
    script: globalThis.document?.currentScript,
  };
}
