import type { EventDraft } from '../../../log/event.js';
import { INFO } from '../../../log/priorities.js';
import { cutText } from '../../../log/text.js';
import type { Page } from '../../../page/page.js';

export interface StepOptions {
  /** Default: true. */
  clicks?: boolean;
  /** That a field changed, with its kind and length; `values` adds the text, masked. Default: true. */
  inputs?: boolean | 'values';
}

const MAX_SELECTOR_LENGTH = 300;
const SELECTOR_DEPTH = 3;

/** Names the element by its markup alone: its text or value may be something that the user typed. */
export function captureSteps(page: Page, log: (draft: EventDraft) => void, options: StepOptions): void {
  if (options.clicks === false) return;
  page.listen('click', (event) => {
    const path = event.composedPath().filter((target) => target instanceof Element);
    if (path.some((element) => element.localName === 'glowbug-overlay')) return;
    const steps = path.slice(0, SELECTOR_DEPTH).map((element) => {
      const id = element.getAttribute('id');
      return [element.localName + (id ? `#${id}` : ''), ...element.classList].slice(0, 3).join('.');
    });
    const selector = cutText(steps.reverse().join(' > '), MAX_SELECTOR_LENGTH);
    log({ source: 'click', priority: INFO, message: `click ${selector}`, extra: { selector } });
  });
}
