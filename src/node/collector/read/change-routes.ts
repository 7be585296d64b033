import type { Database } from '../store/database.js';
import { HttpError } from '../http-error.js';
import { findFailure, setStatus } from '../store/failures.js';
import { eraseReports, reportsOfUser } from '../store/delete-report.js';
import { findReport } from '../store/reports.js';

const SETTABLE_STATUSES = ['open', 'resolved', 'muted'] as const;

/** Makes the change that a PATCH or DELETE asks for, and resolves to the JSON of its response. */
export async function change(db: Database, method: string, { pathname, searchParams }: URL): Promise<object> {
  const { id = '', user, status: given } = Object.fromEntries(searchParams);
  switch (`${method} ${pathname}`) {
    case 'PATCH /api/cause': {
      const status = SETTABLE_STATUSES.find((one) => one === given);
      if (!status) throw new HttpError(400, `status must be one of ${SETTABLE_STATUSES.join(', ')}.`);
      if (!findFailure(db, id)) throw new HttpError(404, 'No failure has this id.');
      setStatus(db, id, status);
      return { id, status };
    }
    case 'DELETE /api/report': {
      const report = findReport(db, id);
      if (!report) throw new HttpError(404, 'No report has this id.');
      await eraseReports(db, [report.seq]);
      return { deleted: 1 };
    }
    case 'DELETE /api/reports': {
      if (!user) throw new HttpError(400, 'Name the user whose reports are to go, with ?user=ID.');
      const reports = reportsOfUser(db, user);
      await eraseReports(db, reports);
      return { deleted: reports.length };
    }
    default:
      throw new HttpError(405, 'Nothing can be changed here. Uploads go to POST /reports.', {
        allow: 'GET, HEAD',
      });
  }
}
