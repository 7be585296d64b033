import type { IncomingMessage } from 'node:http';
import { HttpError } from '../http-error.js';
import { readMapUpload, releaseIn } from '../maps/map-uploads.js';
import type { Regrouping } from '../maps/regrouping.js';
import type { Database } from '../store/database.js';
import type { Eraser } from '../store/eraser.js';
import { setStatus } from '../store/failure-rows.js';
import { findFailure } from '../store/failures.js';
import { findReport } from '../store/reports.js';
import { saveMap } from '../store/uploaded-maps.js';

const SETTABLE_STATUSES = ['open', 'resolved', 'muted'] as const;

export interface ChangeServices {
  db: Database;
  eraser: Eraser;
  regrouping: Regrouping;
  maxBytes: number;
}

/** Makes the change that a request asks for, and resolves to the JSON of its response. */
export async function change(
  { db, eraser, regrouping, maxBytes }: ChangeServices,
  request: IncomingMessage,
  { pathname, searchParams }: URL,
): Promise<object> {
  const { id = '', user = '', status: given } = Object.fromEntries(searchParams);
  switch (`${request.method} ${pathname}`) {
    case 'PATCH /api/cause': {
      const status = SETTABLE_STATUSES.find((one) => one === given);
      if (!status) throw new HttpError(400, `status must be one of ${SETTABLE_STATUSES.join(', ')}.`);
      const failure = findFailure(db, id);
      if (!failure) throw new HttpError(404, 'No failure has this id.');
      db.transaction(() => setStatus(db, failure.id, status));
      return { id, status };
    }
    case 'DELETE /api/report': {
      const report = findReport(db, id);
      if (!report) throw new HttpError(404, 'No report has this id.');
      return eraser.eraseReport(report.seq);
    }
    case 'DELETE /api/reports':
      if (!user.trim()) throw new HttpError(400, 'Name the user whose reports are to go, with ?user=ID.');
      return eraser.eraseUser(user.trim());
    case 'PUT /api/maps': {
      const map = await readMapUpload(request, searchParams);
      saveMap(db, map, maxBytes);
      regrouping.runSoon();
      return { release: map.release, path: map.path };
    }
    case 'POST /api/regroup':
      return { mapped: await regrouping.run(releaseIn(searchParams)) };
    default:
      throw new HttpError(405, 'Nothing can be changed here. Uploads go to POST /reports.', {
        allow: 'GET, HEAD',
      });
  }
}
