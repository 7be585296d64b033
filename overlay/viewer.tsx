import { render } from 'preact';
import type { EventFeed } from '../src/page/overlay-host.js';
import { ConsolePanel } from './console/console-panel.js';
import { checkedEvent } from './import/checked-event.js';
import { NetworkPanel } from './network/network-panel.js';
import { createStore, useStore } from './store.js';
import { createStyledRoot } from './styles/styled-root.js';
import { createTimeline } from './timeline.js';
import { notify, ToolsContext, type Tools } from './tools.js';
import { INITIAL_VIEW } from './view-state.js';
import { Notice } from './widgets/notice.js';
import { TabPanel, Tabs } from './widgets/tabs.js';

const HOST_CSS = ':host{display:block;height:100%}.root,.panels{height:100%}';

function Viewer(tools: Tools) {
  const { panel } = useStore(tools.view);
  return (
    <ToolsContext.Provider value={{ ...tools }}>
      <div class="root">
        <div class="panels">
          <div class="bar tabs top">
            <Tabs
              label="Panels"
              names={['Network', 'Console']}
              selected={panel}
              onSelect={(name) => tools.view.set({ panel: name })}
            />
          </div>
          <TabPanel key={panel} name={panel}>
            {panel === 'Network' ? <NetworkPanel /> : <ConsolePanel />}
          </TabPanel>
          <Notice />
        </div>
      </div>
    </ToolsContext.Provider>
  );
}

/** Shows a feed's events, which may be of any shape, inline and read-only. It fills `container`, which needs a height. */
export function mountViewer(container: HTMLElement, feed: EventFeed): { destroy(): void } {
  const element = container.appendChild(document.createElement('glowbug-viewer'));
  const root = createStyledRoot(element, HOST_CSS);
  const view = createStore(INITIAL_VIEW);
  const timeline = createTimeline({ ...feed, events: async () => (await feed.events()).map(checkedEvent) });
  render(<Viewer view={view} timeline={timeline} />, root);
  timeline.load().then(
    () => timeline.store.state.events.some((event) => event.http) || view.set({ panel: 'Console' }),
    (error) => notify(view, `The events could not be read: ${String(error)}`, true),
  );
  return {
    destroy() {
      timeline.stop();
      render(null, root);
      element.remove();
    },
  };
}
