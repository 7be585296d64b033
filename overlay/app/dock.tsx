import { useState } from 'preact/hooks';
import { nullPrototype } from '../../src/browser/platform/null-prototype.js';
import { CommandLine } from '../panels/console/command-line.js';
import { ConsolePanel } from '../panels/console/console-panel.js';
import { InspectPanel } from '../panels/inspect/inspect-panel.js';
import { NetworkPanel } from '../panels/network/network-panel.js';
import { importFile } from '../state/record/record-actions.js';
import { RulesPanel } from '../panels/rules/rules-panel.js';
import { ScreenPanel } from '../panels/screen/screen-panel.js';
import { useOverlay, type LivePage } from '../state/overlay-context.js';
import { countOf } from '../platform/units.js';
import { PANELS, THEMES } from '../state/view-state.js';
import { Icon, IconButton } from '../widgets/icon-button.js';
import { Notice } from '../widgets/notice.js';
import { TabPanel, Tabs } from '../widgets/tabs.js';
import { ConsentPrompt } from './consent-prompt.js';
import { ImportStrip } from './import-strip.js';
import { ReportForm } from './report-form.js';
import { Resizer } from './resizer.js';
import { StoragePanel } from '../panels/storage/storage-panel.js';
import { RecordButtons } from '../widgets/record-buttons.js';

const MAX_SHOWN_COUNT = 99;

/** The open overlay. */
export function Dock({ page, onClose }: { page: LivePage; onClose(): void }) {
  const { view } = useOverlay();
  const {
    panel,
    theme,
    height,
    imported,
    errorCount,
    picking,
    awaitingConsent,
    reporting = false,
  } = view.state;
  const setReporting = (shown: boolean) => view.set({ reporting: shown });
  const [dropping, setDropping] = useState(false);
  const [screenFile, showScreenOf] = useState<typeof imported>();
  const recording = imported?.details.screen;
  const tab = recording && screenFile === imported ? 'Screen' : panel;
  const activeRules = page.rules.store.state.active.length;

  const panels = {
    Network: <NetworkPanel />,
    Console: <ConsolePanel CommandLine={CommandLine} />,
    Inspect: <InspectPanel />,
    Storage: <StoragePanel />,
    Rules: <RulesPanel page={page} />,
    Screen: recording && <ScreenPanel recording={recording} onLeave={() => showScreenOf(undefined)} />,
  };
  const mark = (count: number, tone: string, title: string) =>
    count > 0 && (
      <span class={`tag ${tone}`} title={title} aria-hidden="true">
        {count > MAX_SHOWN_COUNT ? `${MAX_SHOWN_COUNT}+` : count}
      </span>
    );

  function onKeyDown(event: KeyboardEvent) {
    // In a field that has text, Escape is for the field.
    if (
      event.key !== 'Escape' ||
      event.defaultPrevented ||
      event.isComposing ||
      (event.target as HTMLInputElement).matches('input[type=search]:not(:placeholder-shown)')
    )
      return;
    event.preventDefault();
    if (picking) view.set({ picking: false, highlighted: undefined });
    else if (awaitingConsent) view.set({ awaitingConsent: undefined });
    else if (reporting) setReporting(false);
    else onClose();
  }

  function onDrag(event: DragEvent) {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDropping(event.type === 'dragover');
    const file = event.dataTransfer.files[0];
    if (event.type === 'drop' && file) void importFile(view, file);
  }

  return (
    <section
      class={`panels dock ${dropping ? 'dropping' : ''} ${activeRules ? 'ruled' : ''}`}
      aria-label="Glowbug"
      tabIndex={-1}
      style={nullPrototype({ '--height': `${height}` })}
      onKeyDown={onKeyDown}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      <Resizer />
      <div class="bar tabs top">
        <Tabs
          label="Panels"
          names={recording ? [...PANELS, 'Screen' as const] : PANELS}
          selected={tab}
          onSelect={(name) => {
            showScreenOf(name === 'Screen' ? imported : undefined);
            if (name !== 'Screen') view.set({ panel: name });
          }}
          marks={{
            Console: mark(errorCount, 'error', countOf(errorCount, 'error')),
            Rules: mark(activeRules, 'warn', `${countOf(activeRules, 'rule')} active`),
          }}
        />
        <span class="grow" />
        {activeRules > 0 && (
          <span class="warn tally when-wide" role="status">
            {countOf(activeRules, 'rule')} active
          </span>
        )}
        <button
          type="button"
          aria-label="Send report"
          title="Send report"
          aria-expanded={reporting}
          onClick={() => setReporting(!reporting)}
        >
          <Icon name="report" />
          <span class="when-wide">Send report</span>
        </button>
        <RecordButtons page={page} when="wide" />
        <IconButton
          icon="theme"
          class="when-wide"
          label={`Theme: ${theme}`}
          onClick={() => view.set({ theme: THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length] })}
        />
        <IconButton icon="close" label="Close Glowbug" onClick={onClose} />
      </div>
      {awaitingConsent && <ConsentPrompt change={awaitingConsent} />}
      {reporting && <ReportForm page={page} onClose={() => setReporting(false)} />}
      {imported && (panel === 'Network' || panel === 'Console') && (
        <ImportStrip page={page} file={imported} />
      )}
      <TabPanel key={tab + (imported?.name ?? '')} name={tab}>
        {panels[tab]}
      </TabPanel>
      <Notice />
    </section>
  );
}
