import { useEffect } from 'preact/hooks';
import { nullPrototype } from '../../../src/browser/platform/null-prototype.js';
import { useRedraw } from '../../state/store.js';
import { useOverlay } from '../../state/overlay-context.js';
import { describeElement } from '../../widgets/value-members.js';
import { round, widthsOf } from './box-model.js';
import { isOverlay } from './dom-rows.js';

const LABEL_HEIGHT_PX = 24;

/** The page's innermost element under the pointer, inside open shadow roots too. */
function elementAt({ clientX, clientY }: MouseEvent): Element | undefined {
  let element = document.elementsFromPoint(clientX, clientY).find((candidate) => !isOverlay(candidate));
  for (;;) {
    const root = element?.shadowRoot;
    const inner = root
      ?.elementsFromPoint(clientX, clientY)
      .find((candidate) => root.contains(candidate) && !isOverlay(candidate));
    if (!inner) return element;
    element = inner;
  }
}

/** A pane over the whole page takes the click, so that picking a button or a link does not press it. */
export function Picker() {
  const { view } = useOverlay();
  return (
    <div
      class="glass"
      // The focus stays in the overlay, where Escape cancels.
      onMouseDown={(event) => event.preventDefault()}
      onPointerMove={(event) => view.set({ highlighted: elementAt(event) })}
      onPointerLeave={() => view.set({ highlighted: undefined })}
      onClick={(event) => view.set({ inspected: elementAt(event), highlighted: undefined, picking: false })}
    />
  );
}

/** Tints an element's box and margin on the page. */
export function Highlight({ element }: { element: Element }) {
  const redraw = useRedraw();
  useEffect(() => {
    const follow = () => redraw();
    addEventListener('scroll', follow, true);
    return () => removeEventListener('scroll', follow, true);
  }, []);
  const { x, y, width, height } = element.getBoundingClientRect();
  const margins = widthsOf(getComputedStyle(element), 'margin');
  const outside = (margin: number) => Math.max(margin, 0);
  const px = (value: number) => `${value}px`;
  return (
    <div aria-hidden="true">
      <div
        class="highlight"
        style={nullPrototype({
          left: px(x - outside(margins.left)),
          top: px(y - outside(margins.top)),
          width: px(width),
          height: px(height),
          borderWidth: [margins.top, margins.right, margins.bottom, margins.left]
            .map(outside)
            .map(px)
            .join(' '),
        })}
      />
      <div
        class="highlight-label"
        style={nullPrototype({ left: px(Math.max(x, 0)), top: px(Math.max(y - LABEL_HEIGHT_PX, 0)) })}
      >
        {describeElement(element)}{' '}
        <span class="dim">
          {round(width)} × {round(height)}
        </span>
      </div>
    </div>
  );
}
