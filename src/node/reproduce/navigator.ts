import type { Page } from 'playwright-core';
import { waitUntil } from '../../core/replay/response-sequencer.js';
import { pathOf, type Action } from '../../core/replay/steps.js';
import { isSamePath } from './page-paths.js';
import type { RunOptions } from './run-state.js';

/** Performs the steps that load a page, unless the page has already done the same by itself. */
export interface Navigator {
  go(step: Extract<Action, { path: string }>): Promise<void>;
  countLoad(): void;
  /** The page loads so far were not caused by the step that comes next. */
  forgetLoads(): void;
}

/** A development server compiles on the first visit. */
const LOAD_TIMEOUT_MS = 60_000;
const FOLLOW_TIMEOUT_MS = 10_000;
const QUICK_FOLLOW_TIMEOUT_MS = 2000;

export function createNavigator(
  page: Page,
  { origins, isQuick }: RunOptions,
  isOver: () => boolean,
): Navigator {
  const loads = { seen: 0, accountedFor: 0 };
  const isAt = (path: string) => isSamePath(path, pathOf(page.url()) ?? '');
  const hasLoaded = () => loads.seen > loads.accountedFor;

  return {
    async go({ action, path }) {
      const options = { waitUntil: 'commit', timeout: LOAD_TIMEOUT_MS } as const;
      if (action === 'follow') {
        if (
          !(await waitUntil(
            () => hasLoaded() || isOver(),
            isQuick ? QUICK_FOLLOW_TIMEOUT_MS : FOLLOW_TIMEOUT_MS,
          ))
        )
          throw new Error(`the page did not go on to ${path}`);
      } else if (action === 'reload') {
        if (!hasLoaded()) await page.reload(options);
      } else if (!isAt(path) || !loads.seen) {
        if (action !== 'open') await page[action === 'back' ? 'goBack' : 'goForward'](options);
        if (!isAt(path) || !loads.seen) await page.goto(`${origins[0]}/${path.replace(/^\//, '')}`, options);
      }
      const expected = loads.accountedFor + 1;
      await page.waitForLoadState('load', { timeout: LOAD_TIMEOUT_MS });
      loads.accountedFor = Math.min(loads.seen, expected);
    },
    countLoad: () => {
      loads.seen++;
    },
    forgetLoads: () => {
      loads.accountedFor = loads.seen;
    },
  };
}
