import type { ReportView } from '../../../core/formats/collector-api.js';
import type { Report } from '../../../core/log/report.js';

/** A report as a file to import or reproduce: without what the collector adds for its own page. */
export function uploadOf(report: Report & Partial<ReportView>): Report {
  const {
    received,
    title,
    earlierEvents,
    truncated,
    excerpt,
    mapNotes,
    site,
    browser,
    person,
    hasScreen,
    ...upload
  } = report;
  return upload;
}
