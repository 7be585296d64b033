import { Failure } from './failure.js';
import { FailureList } from './failure-list.js';
import { Filters } from './filters.js';
import { ReportList } from './report-list.js';
import { Report } from './report.js';
import { linkTo, useRoute, type Route } from './routes.js';

function View({ name, value, query }: Route) {
  if (name === 'report') return <Report id={value} />;
  if (name === 'cause') return <Failure id={value} />;
  if (name !== 'reports' && name !== 'search') return <FailureList query={query} />;
  if (value)
    return (
      <>
        <h1>Reports with “{value}”</h1>
        <ReportList query={{ q: value }} empty="No report has this id, user or text." />
      </>
    );
  return (
    <>
      <div class="heading">
        <h1>Reports</h1>
        <Filters list="reports" query={query} />
      </div>
      <ReportList key={JSON.stringify(query)} query={query} live empty="No reports." />
    </>
  );
}

function search(event: SubmitEvent): void {
  event.preventDefault();
  const text = (new FormData(event.currentTarget as HTMLFormElement).get('text') as string).trim();
  location.hash = text ? linkTo('search', text) : linkTo('reports');
}

export function App() {
  const { name, value, query } = useRoute();
  const inReports = ['reports', 'report', 'search'].includes(name);
  return (
    <>
      <header>
        <img src="icon.svg" alt="" width="18" height="18" />
        <strong>Glowbug</strong>
        <nav>
          <a href={linkTo('')} aria-current={!inReports}>
            Failures
          </a>
          <a href={linkTo('reports')} aria-current={inReports}>
            Reports
          </a>
        </nav>
        <form role="search" onSubmit={search}>
          <input
            type="search"
            name="text"
            aria-label="Find a report"
            placeholder="Report id, user or text"
            defaultValue={name === 'search' ? value : ''}
          />
        </form>
      </header>
      <main>
        <View key={`${name || 'failures'}=${value}`} name={name} value={value} query={query} />
      </main>
    </>
  );
}
