import { useEffect } from 'preact/hooks';
import { usePolling } from '../../state/store.js';
import { inspectedElement, notify, useOverlay } from '../../state/overlay-context.js';
import { VERBATIM } from '../../widgets/fields.js';
import { Icon } from '../../widgets/icon-button.js';
import { describeElement } from '../../widgets/value-members.js';
import { DomTree } from './dom-tree.js';
import { ElementDetails } from './element-details.js';

/** Polling also sees what no observer reports: properties, computed style and layout. */
const REFRESH_MS = 500;

export function InspectPanel() {
  const { view } = useOverlay();
  const { picking = false } = view.state;
  const inspected = inspectedElement(view);
  usePolling(REFRESH_MS);
  useEffect(() => () => view.set({ picking: false }), []);

  /** Goes to the next match after the inspected element. */
  function find(selector: string) {
    try {
      const found = [...document.querySelectorAll(`:is(${selector}):not(glowbug-overlay)`)];
      // `:is()` forgives a bad selector, and this does not.
      if (!found.length && !document.querySelector(selector))
        return notify(view, `No element matches ${selector}.`, true);
      view.set({ inspected: found[(found.indexOf(inspected) + 1) % found.length], notice: undefined });
    } catch {
      notify(view, `${selector} is not a CSS selector.`, true);
    }
  }

  return (
    <>
      <div class="bar">
        <button type="button" aria-pressed={picking} onClick={() => view.set({ picking: !picking })}>
          <Icon name="pick" /> Pick element
        </button>
        <input
          class="find"
          aria-label="Find by CSS selector"
          placeholder="CSS selector"
          onKeyDown={(event) => event.key === 'Enter' && find(event.currentTarget.value)}
          {...VERBATIM}
        />
        <span class="subject dim when-wide">
          $0 = {describeElement(inspected)}
          {!inspected.isConnected && ' (removed from the page)'}
        </span>
      </div>
      <div class="split stacks">
        <DomTree inspected={inspected} />
        <ElementDetails element={inspected} />
      </div>
    </>
  );
}
