import { scriptTag, type CauseView } from '../../src/collector/views.js';
import { ListPage } from './list-page.js';
import { address, Status, useJson } from './loading.js';
import { ReportList } from './report-list.js';
import { linkTo } from './routes.js';
import { Ago } from './time.js';

const BAR_STEP = 7;
const BAR_HEIGHT = 22;

function Trend({ counts }: { counts: number[] }) {
  const peak = Math.max(...counts, 1);
  const label = `Each of the last ${counts.length} days: ${counts.join(', ')}`;
  return (
    <svg class="trend" role="img" aria-label={label} width={counts.length * BAR_STEP} height={BAR_HEIGHT}>
      <title>{label}</title>
      {counts.map((count, day) => {
        const height = count ? Math.max((count / peak) * BAR_HEIGHT, 3) : 1;
        return (
          <rect
            class={count ? 'some' : ''}
            x={day * BAR_STEP}
            y={BAR_HEIGHT - height}
            width={BAR_STEP - 2}
            height={height}
          />
        );
      })}
    </svg>
  );
}

function CauseTable({ causes }: { causes: CauseView[] }) {
  return (
    <table>
      <thead>
        <tr>
          <th>Failure</th>
          <th class="trend-column wide">14 days</th>
          <th class="number">Count</th>
          <th class="short wide">Release</th>
          <th class="short wide">First seen</th>
          <th class="short">Last seen</th>
        </tr>
      </thead>
      <tbody>
        {causes.map(({ id, title, frame, trend, count, release, firstSeen, lastSeen }) => (
          <tr key={id}>
            <td>
              <a class="title" href={linkTo('cause', id)}>
                {title || '(no message)'}
              </a>
              {frame?.file && (
                <div class="detail">
                  {frame.file}:{frame.line}
                </div>
              )}
            </td>
            <td class="wide">
              <Trend counts={trend} />
            </td>
            <td class="number">{count.toLocaleString()}</td>
            <td class="wide">{release}</td>
            <td class="wide">
              <Ago time={firstSeen} />
            </td>
            <td>
              <Ago time={lastSeen} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Causes() {
  const empty = (
    <>
      <p>No failures yet. To send them here, add this to a page:</p>
      <code>{scriptTag(location.origin + location.pathname)}</code>
    </>
  );
  return (
    <>
      <h1>Failures</h1>
      <ListPage<CauseView> path="api/causes" live empty={empty}>
        {(causes) => <CauseTable causes={causes} />}
      </ListPage>
    </>
  );
}

export function Cause({ id }: { id: string }) {
  const loaded = useJson<CauseView>(address('api/cause', { id }), true);
  return (
    <>
      <h1>Failure</h1>
      <Status loaded={loaded} />
      {loaded.value && (
        <>
          <CauseTable causes={[loaded.value]} />
          <h2>Its reports</h2>
          <ReportList query={{ cause: id }} live empty="They have been pruned." />
        </>
      )}
    </>
  );
}
