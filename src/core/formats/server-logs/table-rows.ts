import type { Json } from '../../log/event.js';

/** Records with keys of their own would otherwise make a table grow with the square of its size. */
const MAX_TABLE_COLUMNS = 32;

/** Records, as `console.table` takes them, as rows under a row of headings. */
export function toTableRows(records: Json[]): Json[][] {
  const cells = records.map(
    (record) => new Map(Object.entries(record && typeof record === 'object' ? record : { value: record })),
  );
  const headings = [...new Set(cells.flatMap((row) => [...row.keys()]))].slice(0, MAX_TABLE_COLUMNS);
  return [headings, ...cells.map((row) => headings.map((heading) => row.get(heading) ?? null))];
}
