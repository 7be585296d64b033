import { render } from 'preact';
import { useState } from 'preact/hooks';
import { ScreenPanel } from '../panels/screen/screen-panel.js';
import type { PlayerOptions } from '../player/screen-player.js';
import { ConsolePanel } from '../panels/console/console-panel.js';
import { checkedEvent } from '../../src/core/formats/events/checked-event.js';
import { NetworkPanel } from '../panels/network/network-panel.js';
import { createStore, useStore } from '../state/store.js';
import { createStyledRoot } from './styled-root.js';
import { createTimeline } from '../state/record/timeline.js';
import { Context, type OverlayContext } from '../state/overlay-context.js';
import { INITIAL_VIEW, type ViewState } from '../state/view-state.js';
import { Notice } from '../widgets/notice.js';
import { TabPanel, Tabs } from '../widgets/tabs.js';

const HOST_CSS = ':host{display:block;height:100%}.root,.panels{height:100%}';

interface ViewerOptions {
  /** The request to show first. */
  eventId?: string;
  screen?: Pick<PlayerOptions, 'recording' | 'frameUrl'>;
}

function Viewer({ screen, ...overlay }: OverlayContext & ViewerOptions) {
  const [showsScreen, setShowsScreen] = useState(false);
  const { panel } = useStore(overlay.view);
  const tab = showsScreen ? 'Screen' : panel;
  return (
    <Context.Provider value={{ ...overlay }}>
      <div class="root">
        <div class="panels">
          <div class="bar tabs top">
            <Tabs
              label="Panels"
              names={screen ? ['Network', 'Console', 'Screen'] : ['Network', 'Console']}
              selected={tab}
              onSelect={(name) => {
                setShowsScreen(name === 'Screen');
                if (name !== 'Screen') overlay.view.set({ panel: name });
              }}
            />
          </div>
          <TabPanel key={tab} name={tab}>
            {screen && showsScreen && <ScreenPanel {...screen} onLeave={() => setShowsScreen(false)} />}
            {tab === 'Network' && <NetworkPanel />}
            {tab === 'Console' && <ConsolePanel />}
          </TabPanel>
          <Notice />
        </div>
      </div>
    </Context.Provider>
  );
}

/** Shows events of any shape, read-only, until the returned function is called. `container` needs a height. */
export function mountViewer(
  container: HTMLElement,
  given: unknown[],
  { eventId, screen }: ViewerOptions = {},
): () => void {
  const element = container.appendChild(document.createElement('glowbug-viewer'));
  const root = createStyledRoot(element, [HOST_CSS]);
  const events = given.map(checkedEvent);
  const view = createStore<ViewState>({
    ...INITIAL_VIEW,
    panel: events.some(({ id, http }) => http && (!eventId || id === eventId)) ? 'Network' : 'Console',
    selected: eventId,
  });
  const timeline = createTimeline({ events: () => Promise.resolve(events) });
  render(<Viewer view={view} timeline={timeline} screen={screen} />, root);
  void timeline.load();
  return () => {
    timeline.stop();
    render(null, root);
    element.remove();
  };
}
