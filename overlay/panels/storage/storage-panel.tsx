import { useOverlay } from '../../state/overlay-context.js';
import { STORAGE_TABS } from '../../state/view-state.js';
import { TabPanel, Tabs } from '../../widgets/tabs.js';
import { AreaView } from './area-view.js';
import { webStorageArea } from './areas.js';
import { cookieArea } from './cookies.js';
import { DatabasesView } from './databases-view.js';
import { EnvironmentView } from './environment-view.js';

export function StoragePanel() {
  const { view } = useOverlay();
  const { storageTab } = view.state;
  const views = {
    Local: <AreaView area={webStorageArea('localStorage')} />,
    Session: <AreaView area={webStorageArea('sessionStorage')} />,
    Cookies: <AreaView area={cookieArea} note="A page cannot see HttpOnly cookies." />,
    IndexedDB: <DatabasesView />,
    Environment: <EnvironmentView />,
  };
  return (
    <>
      <div class="bar tabs">
        <Tabs
          label="Kinds of storage"
          names={STORAGE_TABS}
          selected={storageTab}
          onSelect={(name) => view.set({ storageTab: name })}
        />
      </div>
      <TabPanel key={storageTab} name={storageTab}>
        {views[storageTab]}
      </TabPanel>
    </>
  );
}
