import { openDatabase } from '../collector/store/database.js';
import { withOriginalStacks } from '../collector/maps/original-stacks.js';
import { openReport } from '../collector/store/open-report.js';
import { findReport } from '../collector/store/reports.js';
import { screenOf } from '../collector/store/screens.js';
import type { Report } from '../../core/log/report.js';

/**
 * A report in a collector's folder, with its recording and the earlier events of its tab.
 * `mapped` gives the stacks as they were mapped on arrival.
 */
export async function readStoredReport(folder: string, id: string, mapped = false): Promise<Report> {
  const db = openDatabase(folder, 'read');
  try {
    const opened = openReport(db, id);
    if (!opened)
      throw new Error(`No report has the id "${id}". The collector's web page lists those it has.`);
    const screen = screenOf(db, findReport(db, id)!.seq);
    return { ...(mapped ? await withOriginalStacks(opened) : opened.report), screen };
  } finally {
    db.close();
  }
}
