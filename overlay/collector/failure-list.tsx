import { scriptTag, type FailureStatus, type FailureView } from '../../src/core/formats/collector-api.js';
import { CopyButton } from './buttons.js';
import { Filters, type Choice } from './filters.js';
import { ListPage } from './list-page.js';
import { address, useJson } from './loading.js';
import { linkTo } from './routes.js';
import { Ago } from './time.js';
import { Trend } from './trend.js';

const BADGES = { open: '', regressed: 'Regression', resolved: 'Resolved', muted: 'Muted' };

const CHOICES: Choice[] = [
  [
    'status',
    'Status',
    [
      ['', 'Open'],
      ['regressed', 'Regressions'],
      ['resolved', 'Resolved'],
      ['muted', 'Muted'],
      ['any', 'Any status'],
    ],
  ],
  [
    'sort',
    'Order',
    [
      ['', 'By last seen'],
      ['count', 'By count'],
      ['people', 'By people'],
    ],
  ],
];

export function Badge({ status }: { status: FailureStatus }) {
  return BADGES[status] ? <span class={`badge ${status}`}>{BADGES[status]}</span> : null;
}

function FailureTable({ failures, sort }: { failures: FailureView[]; sort?: string }) {
  // A phone has room for one number, which is the one that the list is sorted by.
  const countClass = sort === 'people' ? 'number wide' : 'number';
  const peopleClass = sort === 'people' ? 'number' : 'number wide';
  return (
    <table>
      <thead>
        <tr>
          <th>Failure</th>
          <th class="trend-column wide">14 days</th>
          <th class={countClass}>Count</th>
          <th class={peopleClass}>People</th>
          <th class="short wide">Release</th>
          <th class="short wide">First seen</th>
          <th class="short">Last seen</th>
        </tr>
      </thead>
      <tbody>
        {failures.map(
          ({ id, title, status, site, frame, trend, count, people, release, firstSeen, lastSeen }) => (
            <tr key={id}>
              <td>
                <a class="title" href={linkTo('cause', id)}>
                  <Badge status={status} />
                  {title || '(no message)'}
                </a>
                <div class="detail">
                  {[site.replace(/^https?:\/\//, ''), frame?.file && `${frame.file}:${frame.line}`]
                    .filter(Boolean)
                    .join(' · ')}
                </div>
              </td>
              <td class="wide">
                <Trend counts={trend} />
              </td>
              <td class={countClass}>{count.toLocaleString()}</td>
              <td class={peopleClass}>{people ? people.toLocaleString() : ''}</td>
              <td class="wide">{release}</td>
              <td class="wide">
                <Ago time={firstSeen} />
              </td>
              <td>
                <Ago time={lastSeen} />
              </td>
            </tr>
          ),
        )}
      </tbody>
    </table>
  );
}

function Empty() {
  const all = useJson<{ items: FailureView[] }>(address('api/causes', {})).value;
  if (!all) return null;
  if (all.items.length) return <p>No failures match.</p>;
  const tag = scriptTag(location.origin + location.pathname);
  return (
    <>
      <p>No failures yet. To send them here, put this first in a page’s head:</p>
      <code>{tag}</code> <CopyButton label="Copy" text={tag} />
    </>
  );
}

export function FailureList({ query }: { query: Record<string, string> }) {
  const status = query.status === 'any' ? '' : (query.status ?? 'open');
  return (
    <>
      <div class="heading">
        <h1>Failures</h1>
        <Filters list="failures" query={query} more={CHOICES} />
      </div>
      <ListPage<FailureView>
        key={JSON.stringify({ ...query, page: undefined })}
        path="api/causes"
        query={{ ...query, status }}
        live
        empty={<Empty />}
      >
        {(failures) => <FailureTable failures={failures} sort={query.sort} />}
      </ListPage>
    </>
  );
}
