import { useKeptState } from '../../state/kept-state.js';
import { compileQuery } from '../../state/record/search.js';
import { formatTime } from '../../platform/units.js';
import { Disclosure } from '../../widgets/disclosure.js';
import { SearchBox } from '../../widgets/fields.js';
import { Pairs } from '../../widgets/pairs.js';
import { TabPanel, Tabs } from '../../widgets/tabs.js';
import { brief, membersOf } from '../../widgets/value-members.js';
import { Members } from '../../widgets/value-tree.js';
import { BoxModel } from './box-model.js';
import { keyOfNode } from './dom-rows.js';
import { useEventLog } from './event-log.js';

const TABS = ['Layout', 'Attributes', 'Properties', 'Style', 'Events'] as const;

export function ElementDetails({ element }: { element: Element }) {
  const [tab, setTab] = useKeptState<(typeof TABS)[number]>('element tab', 'Layout');
  const [query, setQuery] = useKeptState('element filter', '');
  const log = useEventLog(element);
  const matches = compileQuery(query);

  const views = {
    Layout: () => <BoxModel element={element} />,
    Attributes: () =>
      element.attributes.length ? (
        <Pairs pairs={Array.from(element.attributes, ({ name, value }) => [name, value])} />
      ) : (
        <p class="hint">It has no attributes.</p>
      ),
    Properties() {
      const members = membersOf(element).filter(([name]) => matches([name]));
      return <Members key={query} value={new Map(members.sort(([a], [b]) => (a < b ? -1 : 1)))} />;
    },
    Style() {
      const style = getComputedStyle(element);
      return (
        <Pairs
          pairs={Array.from(style, (name): [string, string] => [name, style.getPropertyValue(name)]).filter(
            matches,
          )}
        />
      );
    },
    Events: () =>
      log.length ? (
        log.map((entry) => (
          <Disclosure
            key={entry}
            summary={
              <>
                <span class="dim">{formatTime(entry.timestamp)}</span> <b>{entry.event.type}</b>{' '}
                {brief(entry.event.target)}
              </>
            }
          >
            {() => <Members value={entry.event} />}
          </Disclosure>
        ))
      ) : (
        <p class="hint">Use the element, and its events appear here, newest first.</p>
      ),
  };

  return (
    <div class="column side">
      <div class="bar tabs">
        <Tabs label="Element details" names={TABS} selected={tab} onSelect={setTab} />
      </div>
      <TabPanel key={tab + keyOfNode(element)} name={tab}>
        {(tab === 'Properties' || tab === 'Style') && (
          <div class="bar plain">
            <SearchBox label="Filter by name" value={query} onChange={setQuery} />
          </div>
        )}
        <div class="scroll data" tabIndex={0}>
          {views[tab]()}
        </div>
      </TabPanel>
    </div>
  );
}
