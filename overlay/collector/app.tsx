import { Cause, Causes } from './causes.js';
import { ReportList } from './report-list.js';
import { Report } from './report.js';
import { linkTo, useRoute } from './routes.js';

function View({ name, value }: { name: string; value: string }) {
  if (name === 'report') return <Report id={value} />;
  if (name === 'cause') return <Cause id={value} />;
  if (name !== 'reports' && name !== 'search') return <Causes />;
  return (
    <>
      <h1>{value ? `Reports with “${value}”` : 'Reports'}</h1>
      {value ? (
        <ReportList query={{ q: value }} empty="No report has this id, user or text." />
      ) : (
        <ReportList live empty="No reports yet." />
      )}
    </>
  );
}

function search(event: SubmitEvent): void {
  event.preventDefault();
  const text = String(new FormData(event.currentTarget as HTMLFormElement).get('text')).trim();
  location.hash = text ? linkTo('search', text) : linkTo('reports');
}

export function App() {
  const [name, value] = useRoute();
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
        <View key={`${name}=${value}`} name={name} value={value} />
      </main>
    </>
  );
}
