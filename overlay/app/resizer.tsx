import { useOverlay } from '../state/overlay-context.js';
import { clampHeight, MIN_HEIGHT_PERCENT } from '../state/preferences.js';

const STEP_PERCENT = 5;

/** How much of the visible part of the page lies below `y`. */
function percentBelow(y: number): number {
  const { offsetTop = 0, height = innerHeight } = window.visualViewport ?? {};
  return 100 - ((y - offsetTop) / height) * 100;
}

export function Resizer() {
  const { view } = useOverlay();
  const { height } = view.state;
  const resize = (percent: number) => view.set({ height: clampHeight(percent) });

  function onKeyDown(event: KeyboardEvent) {
    const change = { ArrowUp: STEP_PERCENT, ArrowDown: -STEP_PERCENT, Home: -100, End: 100 }[event.key];
    if (!change) return;
    event.preventDefault();
    resize(height + change);
  }

  return (
    <div
      class="resizer"
      role="separator"
      tabIndex={0}
      aria-label="Resize"
      aria-orientation="horizontal"
      aria-valuemin={MIN_HEIGHT_PERCENT}
      aria-valuemax={100}
      aria-valuenow={Math.round(height)}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) && resize(percentBelow(event.clientY))
      }
    />
  );
}
