import type { StepOptions } from '../../../core/config/capture-options.js';
import type { Instrumentation } from '../../instrument/instrumentation.js';
import { instrumentUiEvents } from '../../instrument/steps/ui-events.js';
import type { Emit } from '../../instrument/raw-event.js';
import { RUNNING } from '../../platform/natives.js';

/** Whether this frame, or one between it and our window, has a recorder of its own. */
const hasRecorder = (view: Window | null): boolean =>
  !!view && view !== window && (RUNNING in view || hasRecorder(view.frameElement && view.parent));

/** The element of the frame that this window is in, if the page around it has the same origin and a recorder. */
export const recordedFrameOf = (view: Window | null): Element | undefined =>
  view?.frameElement && (view !== window || RUNNING in view.parent) ? view.frameElement : undefined;

/** Listens for steps in the same-origin frames that have no recorder of their own, such as an editor's. */
export function watchFrames({ scope, queue }: Instrumentation, options: StepOptions): void {
  const watched = new WeakSet<Element>();

  function watch(target: unknown): void {
    const frame = target as HTMLIFrameElement | null;
    // Editors rewrite their frame with `document.open()`, which removes listeners but also makes a new root element.
    const root = frame?.contentDocument?.documentElement;
    if (!root || watched.has(root) || frame.closest('[data-glowbug-private]')) return;
    watched.add(root);
    // Asked at each event, as a frame can start a recorder at any time.
    const emit: Emit = (raw) => (hasRecorder(root.ownerDocument.defaultView) ? undefined : queue.emit(raw));
    instrumentUiEvents(scope, { ...queue, emit }, options, root);
    findFramesIn(root);
  }

  function findFramesIn(root: Node): void {
    for (const type of ['load', 'pointerover']) scope.listen(type, ({ target }) => watch(target), root);
  }

  findFramesIn(document);
  scope.listen('blur', () => watch(document.activeElement));
}
