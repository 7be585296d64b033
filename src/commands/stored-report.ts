import { openDatabase } from '../collector/database.js';
import { openReport } from '../collector/open-report.js';
import type { Report } from '../log/report.js';

/** A report in a collector's folder, with the earlier events of its tab. */
export function readStoredReport(folder: string, id: string): Report {
  const db = openDatabase(folder, 'read');
  try {
    const report = openReport(db, id);
    if (report) return report;
    throw new Error(`No report has the id "${id}". The collector's web page lists those it has.`);
  } finally {
    db.close();
  }
}
