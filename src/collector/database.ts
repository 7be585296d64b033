import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { requirePeer } from '../server/optional-peer.js';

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
  close(): void;
}

const FILE_NAME = 'reports.sqlite';
const BUSY_TIMEOUT_MS = 5000;

/** Entry n takes a file from schema version n to n + 1. Never edit one that has been released: add another. */
const MIGRATIONS = [
  `CREATE TABLE reports (
     seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, received INTEGER NOT NULL, title TEXT,
     words TEXT NOT NULL, json TEXT NOT NULL);
   -- report is the newest one that holds the event, with which it is pruned.
   CREATE TABLE events (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, report INTEGER NOT NULL, json TEXT NOT NULL);
   -- A run of consecutive events of one report and tab. It spares the events two indexes.
   CREATE TABLE runs (
     report INTEGER, first INTEGER, last INTEGER NOT NULL, tab TEXT, timestamp REAL NOT NULL,
     PRIMARY KEY (report, first)) WITHOUT ROWID;
   CREATE INDEX runs_by_tab ON runs (tab, timestamp) WHERE tab IS NOT NULL;
   CREATE TABLE causes (
     id TEXT PRIMARY KEY, count INTEGER NOT NULL, first_seen INTEGER NOT NULL, last_seen INTEGER NOT NULL,
     last_report INTEGER NOT NULL, json TEXT NOT NULL);
   CREATE INDEX causes_by_last_report ON causes (last_report, id);
   CREATE TABLE cause_days (cause TEXT, day INTEGER, count INTEGER NOT NULL, PRIMARY KEY (cause, day)) WITHOUT ROWID;
   CREATE TABLE cause_reports (cause TEXT, report INTEGER, PRIMARY KEY (cause, report)) WITHOUT ROWID;
   CREATE INDEX cause_reports_by_report ON cause_reports (report);`,
];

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
export function openDatabase(folder: string, access: 'read' | 'write'): Database {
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
    const database = wrap(connection);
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
    database.transaction(() => {
      for (const migration of MIGRATIONS.slice(version())) connection!.exec(migration);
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

function wrap(connection: Connection): Database {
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
    close: () => connection.close(),
  };
}
