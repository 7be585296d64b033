import { useState } from 'preact/hooks';
import type { FailureDetails, Occurrence, Tally } from '../../src/core/formats/collector-api.js';
import { Tabs } from '../widgets/tabs.js';
import { Action, CopyButton } from './buttons.js';
import { Badge } from './failure-list.js';
import { Facts } from './facts.js';
import { address, change, Status, useJson } from './loading.js';
import { LatestOccurrence } from './occurrence.js';
import { withCommandForPage } from './reproduce-command.js';
import { ReportList } from './report-list.js';
import { FailureScreen } from './screen.js';
import { Ago } from './time.js';
import { Trend } from './trend.js';

const TABS = ['Details', 'Screen'] as const;

function Tallies({ title, tallies }: { title: string; tallies: Tally[] }) {
  let total = 0;
  for (const { count } of tallies) total += count;
  if (!tallies.some(({ name }) => name)) return null;
  return (
    <>
      <h2>{title}</h2>
      <ul class="tallies">
        {tallies.map(({ name, count }) => (
          <li key={name}>
            <span>{name || 'Unknown'}</span>
            <svg aria-hidden="true">
              <rect width={`${(count / total) * 100}%`} height="100%" rx="2" />
            </svg>
            <span>{count.toLocaleString()}</span>
          </li>
        ))}
      </ul>
    </>
  );
}

function Triage({ cause: { id, status } }: { cause: FailureDetails }) {
  const set = (next: string) => async () => void (await change('PATCH', 'api/cause', { id, status: next }));
  const isOpen = status === 'open' || status === 'regressed';
  return (
    <>
      <Action label={isOpen ? 'Resolve' : 'Reopen'} action={set(isOpen ? 'resolved' : 'open')} />
      {status !== 'muted' && <Action label="Mute" action={set('muted')} />}
    </>
  );
}

export function Failure({ id }: { id: string }) {
  const loaded = useJson<FailureDetails>(address('api/cause', { id }), true);
  // Not live, so that it does not change under its reader.
  const latest = useJson<Occurrence>(address('api/occurrence', { cause: id }));
  const [tab, setTab] = useState<(typeof TABS)[number]>('Details');
  const cause = loaded.value;
  if (!cause) return <Status loaded={loaded} />;
  return (
    <>
      <div class="heading">
        <h1>
          <Badge status={cause.status} />
          {cause.title || '(no message)'}
        </h1>
        <div class="actions">
          <Triage cause={cause} />
          {latest.value && (
            <CopyButton
              label="Copy as Markdown"
              text={withCommandForPage(latest.value.markdown, latest.value.event)}
            />
          )}
        </div>
      </div>
      <Status loaded={loaded} />
      <Facts
        facts={{
          Site: cause.site,
          Count: cause.count.toLocaleString(),
          People: cause.people && cause.people.toLocaleString(),
          'First seen': <Ago time={cause.firstSeen} />,
          'Last seen': <Ago time={cause.lastSeen} />,
        }}
      />
      {latest.value?.report.hasScreen && (
        <Tabs label="Latest occurrence" names={TABS} selected={tab} onSelect={setTab} />
      )}
      {latest.value && tab === 'Screen' && (
        <div role="tabpanel" aria-label="Screen">
          <FailureScreen {...latest.value} />
        </div>
      )}
      <div class="columns" hidden={tab === 'Screen'}>
        <div>{latest.value ? <LatestOccurrence {...latest.value} /> : <Status loaded={latest} />}</div>
        <div>
          <h2>Last {cause.trend.length} days</h2>
          <Trend counts={cause.trend} />
          <Tallies title="Releases" tallies={cause.releases} />
          <Tallies title="Browsers" tallies={cause.browsers} />
        </div>
      </div>
      <h2>Its reports</h2>
      <ReportList query={{ cause: id }} live empty="None of its reports is kept." />
    </>
  );
}
