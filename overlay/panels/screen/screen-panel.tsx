import { useEffect, useRef, useState } from 'preact/hooks';
import type { TimelineEntry } from '../../../src/core/formats/explanation/timeline.js';
import { nullPrototype } from '../../../src/browser/platform/null-prototype.js';
import type { PlayerOptions } from '../../player/screen-player.js';
import { useOverlay } from '../../state/overlay-context.js';
import { useStore } from '../../state/store.js';

const FILL = nullPrototype({ flex: '1', height: '100%', minHeight: '0' });

/** Fetches the player, and shows it. */
export function LatePlayer(options: PlayerOptions) {
  const container = useRef<HTMLDivElement>(null);
  const [fault, setFault] = useState('');
  useEffect(() => {
    let isGone = false;
    let unmount: (() => void) | undefined;
    import('../../player/screen-player.js')
      .then(({ mountPlayer }) => {
        if (!isGone) unmount = mountPlayer(container.current!, options);
      })
      .catch((error: unknown) => setFault(String(error)));
    return () => {
      isGone = true;
      unmount?.();
    };
  }, [options.recording, options.events]);
  return fault ? (
    <p class="note error">The player cannot be shown: {fault}</p>
  ) : (
    <div ref={container} style={FILL} />
  );
}

/** The player, beside the Network and Console panels that have its events' rows. */
export function ScreenPanel({
  onLeave,
  ...options
}: Pick<PlayerOptions, 'recording' | 'frameUrl'> & { onLeave(): void }) {
  const { view, timeline } = useOverlay();
  const { events } = useStore(timeline.store);
  function open({ kind, eventId, label }: TimelineEntry): void {
    const consoleFilter = { ...view.state.consoleFilter, text: label.replace(/…$|\n[^]*/, '') };
    view.set(
      kind === 'request' ? { panel: 'Network', selected: eventId } : { panel: 'Console', consoleFilter },
    );
    onLeave();
  }
  return <LatePlayer {...options} events={events} onOpen={open} />;
}
