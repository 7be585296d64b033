import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { requirePeer } from '../../platform/optional-peer.js';
import { MIGRATIONS } from './schema.js';

type Value = string | number | null;

interface Statement {
  run(...values: Value[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  get(...values: Value[]): unknown;
  all(...values: Value[]): unknown[];
}

/** What `node:sqlite` and libsql have in common. */
interface Connection {
  exec(sql: string): void;
  prepare(sql: string): Statement;
  close(): void;
}

type Driver = new (path: string) => Connection;

/** Each statement is prepared once. */
export interface Database {
  run(sql: string, ...values: Value[]): ReturnType<Statement['run']>;
  get<Row>(sql: string, ...values: Value[]): Row | undefined;
  all<Row>(sql: string, ...values: Value[]): Row[];
  transaction<Result>(action: () => Result): Result;
  /** Tries a write that changes nothing. */
  canWrite(): boolean;
  close(): void;
}

const FILE_NAME = 'reports.sqlite';
const BUSY_TIMEOUT_MS = 5000;
const PAGE_BYTES = 4096;
/** The log is merged into the file at this size. The longer it is, the more changes of one page are merged as one. */
const LOG = { minBytes: 4 * 1024 ** 2, maxBytes: 32 * 1024 ** 2, shareOfStore: 1 / 32 };

export function loadSqlite(): Driver {
  try {
    return (createRequire(import.meta.url)('node:sqlite') as { DatabaseSync: Driver }).DatabaseSync;
  } catch {
    return requirePeer<Driver>(
      'libsql',
      `Node ${process.versions.node} has no node:sqlite, so the collector`,
    );
  }
}

/** For writing, it makes the folder and brings the schema up to date. Reading works while a collector runs. */
export function openDatabase(folder: string, access: 'read' | 'write', maxBytes = 0): Database {
  const path = join(folder, FILE_NAME);
  if (access === 'read' && !existsSync(path)) {
    throw new Error(`${folder} holds no reports. Give --data the folder that "glowbug collect" was given.`);
  }
  const Sqlite = loadSqlite();
  let connection: Connection | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    connection = new Sqlite(path);
    connection.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    const database = wrap(connection, path);
    const version = () => database.get<{ user_version: number }>('PRAGMA user_version')!.user_version;
    if (version() > MIGRATIONS.length) {
      throw new Error(
        `its schema is version ${version()}, and this Glowbug knows ${MIGRATIONS.length}; upgrade Glowbug`,
      );
    }
    if (access === 'read') {
      connection.exec('PRAGMA query_only = ON');
      return database;
    }
    // FULL syncs the log at each commit, so that an acknowledged report outlasts a power cut too.
    connection.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
    const logBytes = Math.floor(Math.min(Math.max(maxBytes * LOG.shareOfStore, LOG.minBytes), LOG.maxBytes));
    connection.exec(
      `PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = ${Math.floor(logBytes / PAGE_BYTES)}`,
    );
    connection.exec(`PRAGMA journal_size_limit = ${logBytes * 2}`);
    database.transaction(() => {
      for (const migration of MIGRATIONS.slice(version())) {
        if (typeof migration === 'string') connection!.exec(migration);
        else migration(database);
      }
      connection!.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
    });
    return database;
  } catch (cause) {
    connection?.close();
    throw new Error(
      `Cannot open ${path}: ${(cause as Error).message}. Or choose another folder with --data.`,
      { cause },
    );
  }
}

/** Copies a database, also one in use, as it was at one moment. `to` can then be a collector's folder. */
export function backUpDatabase(folder: string, to: string): void {
  const target = join(to, FILE_NAME);
  if (existsSync(target)) throw new Error(`${target} is already there. Give --backup a new folder.`);
  const db = openDatabase(folder, 'read');
  try {
    mkdirSync(to, { recursive: true, mode: 0o700 });
    db.run('PRAGMA query_only = OFF');
    db.run('VACUUM INTO ?', target);
  } finally {
    db.close();
  }
}

function wrap(connection: Connection, path: string): Database {
  const statements = new Map<string, Statement>();
  const prepared = (sql: string) =>
    statements.get(sql) ?? statements.set(sql, connection.prepare(sql)).get(sql)!;
  return {
    run: (sql, ...values) => prepared(sql).run(...values),
    get: <Row>(sql: string, ...values: Value[]) => prepared(sql).get(...values) as Row | undefined,
    all: <Row>(sql: string, ...values: Value[]) => prepared(sql).all(...values) as Row[],
    transaction(action) {
      connection.exec('BEGIN IMMEDIATE');
      try {
        const result = action();
        connection.exec('COMMIT');
        return result;
      } catch (error) {
        statements.clear();
        try {
          connection.exec('ROLLBACK');
        } catch {
          // After some faults, such as a full disk, SQLite has rolled back by itself.
        }
        throw error;
      }
    },
    canWrite() {
      try {
        connection.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
        // Writes to a file that was deleted succeed, and are lost.
        return existsSync(path);
      } catch {
        return false;
      }
    },
    close: () => connection.close(),
  };
}
