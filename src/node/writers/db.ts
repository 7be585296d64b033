import type { JsonObject, LogEvent } from '../../core/log/event.js';
import { formatTimestamp } from '../../core/log/formatters/timestamp.js';
import {
  createWriter,
  type FilteredWriter,
  type Formatter,
  type WriterOptions,
} from '../../core/log/writer.js';
import { requirePeer } from '../platform/optional-peer.js';
import { createDeliveryQueue } from './delivery-queue.js';
import { insertThroughOutage, isOutage } from './postgres-insert.js';

type Value = string | number | null;

/** A `pg` client or pool. */
interface PostgresClient {
  query(sql: string, values: Value[]): Promise<unknown>;
}

/** A database of `node:sqlite`, libsql or better-sqlite3. */
interface SqliteClient {
  prepare(sql: string): { run(...values: (Value | bigint)[]): unknown };
}

interface PostgresPool extends PostgresClient {
  on(event: 'error', listener: () => void): unknown;
  end(): Promise<void>;
}

export interface DbWriterOptions extends WriterOptions {
  /** A client, which stays yours to close, or a `postgres://` URL, which needs the package pg. */
  db: PostgresClient | SqliteClient | string;
  /** An existing table, as `name` or `schema.name`. */
  table: string;
  /**
   * Column to field: a field of the event or of its `extra`, a path such as `http.status`, or `formatted` for the
   * formatter's line. Default: `timestamp`, `priority`, `priority_name`, `message` and `extra`.
   */
  columnMap?: Record<string, string>;
}

const DEFAULT_COLUMNS = {
  timestamp: 'timestamp',
  priority: 'priority',
  priority_name: 'priorityName',
  message: 'message',
  extra: 'extra',
};
const POSTGRES_TIMEOUT_MS = 10_000;

/** Inserts a row for each event, with bound parameters. If the database rejects a row, the others are still inserted. */
export function dbWriter(options: DbWriterOptions): FilteredWriter {
  const { table, columnMap = DEFAULT_COLUMNS } = options;
  const pool = typeof options.db === 'string' ? openPool(options.db) : undefined;
  const db = pool ?? (options.db as PostgresClient | SqliteClient);
  const columns = Object.keys(columnMap).map(quote);
  const marks = columns.map((_, index) => ('prepare' in db ? '?' : `$${index + 1}`));
  const sql = `INSERT INTO ${table.split('.').map(quote).join('.')} (${columns.join(', ')}) VALUES (${marks.join(', ')})`;

  function toRow(event: LogEvent, format: Formatter): Value[] {
    const fields = { ...event.extra, ...event, timestamp: formatTimestamp(event.timestamp, options) };
    const read = (path: string) =>
      path.split('.').reduce<unknown>((parent, key) => (parent as JsonObject | undefined)?.[key], fields);
    return Object.values(columnMap).map((path) => toValue(path === 'formatted' ? format(event) : read(path)));
  }

  if ('prepare' in db) {
    const insert = sqliteInsert(db, sql);
    return createWriter({ write: (event, format) => insert(toRow(event, format)) }, options);
  }
  const queue = createDeliveryQueue<Value[]>({
    writerName: 'db',
    maxBatchItems: 1,
    send: ([row], signal) => insertThroughOutage(() => db.query(sql, row!), signal),
    isFatal: isOutage,
  });
  return createWriter(
    {
      write(event, format) {
        const row = toRow(event, format);
        return queue.add(row, row.join().length);
      },
      flush: queue.flush,
      async shutdown() {
        try {
          await queue.close();
        } catch (error) {
          // Ending waits for the query that hangs.
          pool?.end().catch(() => undefined);
          throw error;
        }
        await pool?.end();
      },
    },
    options,
  );
}

function sqliteInsert(db: SqliteClient, sql: string): (row: Value[]) => unknown {
  let statement: ReturnType<SqliteClient['prepare']> | undefined;
  return (row) => {
    // libsql takes a lone null for an object of named parameters.
    if (row.length === 1 && row[0] === null) return db.prepare(sql.replace(/\?\)$/, 'NULL)')).run();
    statement ??= db.prepare(sql);
    // Drivers bind a number as REAL, of which a TEXT column makes `5821.0`.
    return statement.run(...row.map((value) => (Number.isSafeInteger(value) ? BigInt(value!) : value)));
  };
}

function openPool(connectionString: string): PostgresPool {
  const { Pool } = requirePeer<{ Pool: new (config: object) => PostgresPool }>(
    'pg',
    'A db writer with a URL',
  );
  const pool = new Pool({
    connectionString,
    max: 1,
    allowExitOnIdle: true,
    connectionTimeoutMillis: POSTGRES_TIMEOUT_MS,
    query_timeout: POSTGRES_TIMEOUT_MS,
  });
  // The pool replaces an idle connection that broke; without a listener, its error would end the process.
  pool.on('error', () => undefined);
  return pool;
}

function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

/** PostgreSQL refuses NUL in text, and both NUL and half a surrogate pair in `jsonb`. */
function toValue(value: unknown): Value {
  if (value == null || typeof value === 'function') return null;
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  if (typeof value === 'string') return value.replaceAll('\0', '\ufffd');
  return JSON.stringify(value).replace(/\\(?:\\|u0000|ud[89a-f]..)/g, (escape) =>
    escape === '\\\\' ? escape : '\ufffd',
  );
}
