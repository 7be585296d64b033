import { useEffect, useRef } from 'preact/hooks';
import { Failure } from './failure.js';
import { FailureList } from './failure-list.js';
import { DeletionNotice } from './deletion.js';
import { Filters } from './filters.js';
import { ReportList } from './report-list.js';
import { Report } from './report.js';
import { linkTo, useRoute, type Route } from './routes.js';

function View({ name, value, query }: Route) {
  if (name === 'report') return <Report id={value} eventId={query.event} />;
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
      <DeletionNotice />
      <ReportList
        key={JSON.stringify({ ...query, page: undefined })}
        query={query}
        live
        empty="No reports."
      />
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
  const searchBox = useRef<HTMLInputElement>(null);
  useEffect(() => {
    searchBox.current!.value = name === 'search' ? value : '';
  }, [name, value]);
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
            ref={searchBox}
            type="search"
            name="text"
            aria-label="Find a report"
            placeholder="Report id, user or text"
          />
        </form>
      </header>
      <main>
        <View key={`${name || 'failures'}=${value}`} name={name} value={value} query={query} />
      </main>
    </>
  );
}
