import type { Database } from '../database.js';
import { Refusal } from '../refusal.js';
import { findCause, setStatus } from '../tables/causes.js';
import { eraseReports, reportsOfUser } from '../tables/delete-report.js';
import { findReport } from '../tables/listings.js';

const SETTABLE_STATUSES = ['open', 'resolved', 'muted'] as const;

/** Makes the change that a PATCH or DELETE asks for, and resolves to the JSON of its answer. */
export async function change(db: Database, method: string, { pathname, searchParams }: URL): Promise<object> {
  const { id = '', user, status: given } = Object.fromEntries(searchParams);
  switch (`${method} ${pathname}`) {
    case 'PATCH /api/cause': {
      const status = SETTABLE_STATUSES.find((one) => one === given);
      if (!status) throw new Refusal(400, `status must be one of ${SETTABLE_STATUSES.join(', ')}.`);
      if (!findCause(db, id)) throw new Refusal(404, 'No failure has this id.');
      setStatus(db, id, status);
      return { id, status };
    }
    case 'DELETE /api/report': {
      const report = findReport(db, id);
      if (!report) throw new Refusal(404, 'No report has this id.');
      await eraseReports(db, [report.seq]);
      return { deleted: 1 };
    }
    case 'DELETE /api/reports': {
      if (!user) throw new Refusal(400, 'Name the user whose reports are to go, with ?user=ID.');
      const reports = reportsOfUser(db, user);
      await eraseReports(db, reports);
      return { deleted: reports.length };
    }
    default:
      throw new Refusal(405, 'Nothing can be changed here. Uploads go to POST /reports.', {
        allow: 'GET, HEAD',
      });
  }
}
