import type { ScreenRecording } from '../../../core/log/report.js';
import type { Database } from './database.js';

/** A report has one recording. It counts towards the report's size, and is deleted with it. */
export function addScreen(db: Database, report: number, recording: ScreenRecording): void {
  const json = JSON.stringify(recording);
  if (hasScreen(db, report)) return;
  db.run('INSERT INTO screens VALUES (?, ?)', report, json);
  db.run('UPDATE reports SET bytes = bytes + ? WHERE seq = ?', json.length, report);
}

export const hasScreen = (db: Database, report: number): boolean =>
  !!db.get('SELECT 1 FROM screens WHERE report = ?', report);

export function screenOf(db: Database, report: number): ScreenRecording | undefined {
  const row = db.get<{ json: string }>('SELECT json FROM screens WHERE report = ?', report);
  return row && (JSON.parse(row.json) as ScreenRecording);
}
