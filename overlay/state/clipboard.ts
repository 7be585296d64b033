import type { Store } from './store.js';
import { notify } from './overlay-context.js';
import type { ViewState } from './view-state.js';

/** `navigator.clipboard` is missing over plain HTTP, which is how a phone reaches a development server. */
export function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener('copy', fill, true);
  const copied = document.execCommand('copy');
  removeEventListener('copy', fill, true);
  return copied;
}

/** Copies the text, and says `done` or that it could not. */
export async function copyText(view: Store<ViewState>, text: string, done = 'Copied.'): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    if (!copyByCommand(text)) return notify(view, 'The browser refused access to the clipboard.', true);
  }
  notify(view, done);
}
