import { pipeline } from 'node:stream/promises';
import { toHar } from '../formats/har/har-export.js';
import { oneLine } from '../log/text.js';
import { DEFAULT_DATA_FOLDER } from '../collector/collector.js';
import { openDatabase, type Database } from '../collector/database.js';
import { exportHar, exportJsonLines } from '../collector/export-events.js';
import { openReport } from '../collector/open-report.js';
import { flagError, parseFlags } from './flags.js';

const FLAGS = { data: { type: 'string' }, format: { type: 'string' }, report: { type: 'string' } } as const;

export async function exportEvents(args: string[]): Promise<void> {
  const { data = DEFAULT_DATA_FOLDER, format = 'jsonl', report } = parseFlags(args, FLAGS);
  if (format !== 'jsonl' && format !== 'har') throw flagError('format', format, 'jsonl or har');
  const db = openDatabase(data, 'read');
  try {
    const everything = format === 'har' ? exportHar : exportJsonLines;
    await pipeline(report === undefined ? everything(db) : exportReport(db, report, format), process.stdout);
  } catch (error) {
    // The reader, such as `head`, has had enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  } finally {
    db.close();
  }
}

function exportReport(db: Database, id: string, format: string): string[] {
  const events = openReport(db, id)?.events;
  if (!events) throw new Error(`No report has the id "${id}". The collector's web page lists those it has.`);
  return (format === 'har' ? [toHar(events)] : events).map((value) => `${oneLine(JSON.stringify(value))}\n`);
}
