import type { Json, JsonObject } from '../../src/core/log/event.js';
import { toText } from '../../src/core/log/text.js';
import type { ReportSummary } from '../../src/core/formats/collector-api.js';
import { ListPage } from './list-page.js';
import { linkTo } from './routes.js';
import { Ago } from './time.js';

export function headline({ title, note }: ReportSummary): string {
  return title || note || 'A report with no failure';
}

function userName(user: Json | undefined): string {
  const { email, name, id } = Object(user) as JsonObject;
  return toText(email ?? name ?? id ?? user ?? '');
}

interface ReportListProps {
  query?: Record<string, string>;
  live?: boolean;
  empty: string;
}

export function ReportList(props: ReportListProps) {
  return (
    <ListPage<ReportSummary> path="api/reports" {...props}>
      {(reports) => (
        <table>
          <thead>
            <tr>
              <th>Report</th>
              <th class="long wide">Id</th>
              <th class="long wide">User</th>
              <th class="short wide">Release</th>
              <th class="short">Received</th>
            </tr>
          </thead>
          <tbody>
            {reports.map((report) => (
              <tr key={report.id}>
                <td>
                  <a class="title" href={linkTo('report', report.id)}>
                    {headline(report)}
                  </a>
                  <div class="detail">{(report.title && report.note) || report.url}</div>
                </td>
                <td class="wide mono">{report.id}</td>
                <td class="wide">{userName(report.user)}</td>
                <td class="wide">{report.release}</td>
                <td>
                  <Ago time={report.received} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </ListPage>
  );
}
