import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Page } from 'playwright-core';
import { ignore } from '../../core/log/ignore.js';
import { SEND_MESSAGE, type PageMessage, type PageSetup } from '../../core/replay/driver-protocol.js';
import type { PageError } from '../../core/replay/page-error.js';
import { isSocket } from '../../core/replay/recording.js';
import { createDialogHandler } from './dialogs.js';
import { isInLastStep, looksBroken, type RunState } from './run-state.js';
import { createTraffic } from './traffic.js';

async function driverScript(setup: PageSetup): Promise<string> {
  const path = createRequire(import.meta.url).resolve('glowbug/dist/reproduce-page.min.js');
  return `(() => {${await readFile(path, 'utf8')}\ndriver.start(${JSON.stringify(setup)});})();`;
}

/** A new uncaught error may have stopped the page before it reached the bug. */
function addError(error: PageError, state: RunState): void {
  const { findings } = state;
  if (!findings.addError(error) || state.isPastFailure) return;
  state.hasNewError = true;
  const isLast = isInLastStep(state);
  findings.addDeviation({
    cause: `the page threw an error that the user did not have: ${error.message.split('\n')[0]}`,
    remedy: 'build',
    counts: () =>
      isLast || error.error?.name === 'SyntaxError' || looksBroken({ ...state, hasNewError: false }),
  });
}

/** Installs the driver and the routes. `onLoad` is called for each top-level page load. */
export async function setUpPage(page: Page, state: RunState, onLoad: () => void): Promise<void> {
  const { scenario, options, findings, guesses } = state;
  const { requests, storage, unrecordedKeys, disabledKeys, untrustedCode, isSignedIn, standIns, languages } =
    scenario;
  const connections = requests.filter(isSocket);

  function disabledScript(place: string): void {
    findings.note('script', place);
    findings.addDeviation({ cause: `script in ${place} was disabled`, remedy: 'trust' });
  }
  for (const key of disabledKeys) disabledScript(`the storage key "${key}"`);
  for (const { script, url } of connections) if (script) disabledScript(`the messages of ${url}`);

  await page.exposeFunction(SEND_MESSAGE, (message: PageMessage) => {
    switch (message.kind) {
      case 'load':
        return onLoad();
      case 'error':
        return addError(message.error, state);
      case 'blocked':
        return findings.note('blocked', message.url);
      case 'sent':
        return guesses.repeated({ method: 'SEND', url: 'ws://socket', headers: [], body: message.text });
      case 'timer':
        state.hasLateWork ||= isInLastStep(state);
        return;
      case 'code':
        return disabledScript('text that the page evaluates');
      case 'storage':
        return findings.addDeviation({
          cause: `the page read the storage key "${message.key}", which the user had but the report has no value for`,
          remedy: 'storage',
        });
    }
  });
  const { origins } = options;
  const ownState = await page.context().storageState();
  const ownKeys = ownState.origins.flatMap(({ localStorage }) => localStorage.map(({ name }) => name));
  const setup = {
    ownKeys,
    origins,
    connections,
    storage,
    unrecordedKeys,
    untrustedCode,
    isSignedIn,
    languages,
  };
  await page.addInitScript(await driverScript({ ...setup, placeholders: standIns }));

  const traffic = createTraffic(state);
  // A response may come after the page has given up on it, or has closed.
  await page.context().route('**', (route) => traffic(route).catch(() => route.abort().catch(ignore)));
  // Chromium fires no `unhandledrejection` for an error from its own JSON parser.
  page.on('pageerror', ({ name, message }) => {
    const error = { name: 'SyntaxError', message };
    if (name.endsWith(error.name))
      addError({ source: 'error', message: `${error.name}: ${message}`, error }, state);
  });
  page.on('dialog', createDialogHandler(state));
}
