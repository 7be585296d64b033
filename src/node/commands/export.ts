import { pipeline } from 'node:stream/promises';
import { toHar } from '../../core/formats/har/har-export.js';
import type { Report } from '../../core/log/report.js';
import { oneLine } from '../../core/log/text.js';
import { DEFAULT_DATA_FOLDER } from '../collector/collector-handler.js';
import { backUpDatabase, openDatabase } from '../collector/store/database.js';
import { exportHar, exportJsonLines } from '../collector/store/export-events.js';
import { toMarkdown } from '../../core/formats/markdown/markdown-summary.js';
import { toPlaywrightTest, type TestOptions } from '../../core/formats/playwright/playwright-test.js';
import { uploadOf } from '../collector/read/report-upload.js';
import { printError } from '../platform/print-error.js';
import { fetchReport, isAddress } from './collector-client.js';
import { flagError, parseFlags, parseWebOrigin } from './flags.js';
import { isReportFile, readReportFile } from './report-file.js';
import { readStoredReport } from './stored-report.js';

const FLAGS = {
  data: { type: 'string' },
  format: { type: 'string' },
  report: { type: 'string' },
  url: { type: 'string' },
  failure: { type: 'string' },
  'storage-state': { type: 'string' },
  trust: { type: 'boolean' },
  backup: { type: 'string' },
} as const;

const jsonLine = (value: unknown) => `${oneLine(JSON.stringify(value))}\n`;

const REPORT_FORMATS = new Map<string, (report: Report, options: TestOptions) => string[]>([
  ['jsonl', ({ events }) => events.map(jsonLine)],
  ['json', (report) => [jsonLine(uploadOf(report))]],
  ['har', ({ events }) => [jsonLine(toHar(events))]],
  ['playwright', (report, options) => [toPlaywrightTest(report, options)]],
  ['markdown', (report, options) => [toMarkdown(report, options)]],
]);

async function print(pieces: Iterable<string>): Promise<void> {
  try {
    await pipeline(pieces, process.stdout);
  } catch (error) {
    // The reader, such as `head`, has had enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}

export async function exportEvents(args: string[]): Promise<void> {
  const {
    data = DEFAULT_DATA_FOLDER,
    format = 'jsonl',
    report: name,
    url,
    backup,
    ...test
  } = parseFlags(args, FLAGS);
  if (backup !== undefined) return backUpDatabase(data, backup);
  const formatReport = REPORT_FORMATS.get(format);
  if (!formatReport)
    throw flagError('format', format, 'jsonl or har, or with --report json, playwright or markdown');
  if (name !== undefined) {
    const { report, eventId } = isAddress(name)
      ? await fetchReport(name)
      : {
          report: await (isReportFile(name)
            ? readReportFile(name)
            : readStoredReport(data, name, format === 'markdown')),
        };
    if (report.screen && format === 'jsonl')
      printError('The report has a screen recording, which only --format json includes.');
    const options = { eventId, text: test.failure, storageState: test['storage-state'], trust: test.trust };
    return print(formatReport(report, { ...options, url: url && parseWebOrigin('url', url) }));
  }
  if (format !== 'jsonl' && format !== 'har')
    throw new Error(`--format ${format} is for one report. Add --report ID.`);
  const db = openDatabase(data, 'read');
  try {
    await print(format === 'har' ? exportHar(db) : exportJsonLines(db));
  } finally {
    db.close();
  }
}
