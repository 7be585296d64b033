import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { requirePeer } from '../../platform/optional-peer.js';
import { migrate, SCHEMA_VERSION, versionOf } from './schema.js';

type Value = string | number | Buffer | null;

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
  exec(sql: string): void;
  run(sql: string, ...values: Value[]): ReturnType<Statement['run']>;
  get<Row>(sql: string, ...values: Value[]): Row | undefined;
  all<Row>(sql: string, ...values: Value[]): Row[];
  /** The column `content` of the first row. */
  blob(sql: string, ...values: Value[]): Uint8Array | undefined;
  transaction<Result>(action: () => Result): Result;
  /** Merges the write-ahead log into the file and empties it. Returns false, without waiting, if a reader still needs it. */
  checkpoint(): boolean;
  /** Tries a write that changes nothing. */
  canWrite(): boolean;
  close(): void;
}

const FILE_NAME = 'reports.sqlite';
const BUSY_TIMEOUT_MS = 5000;
const PAGE_BYTES = 4096;
const CACHE_KIB = 16 * 1024;
/** The log is merged into the file at this size. The longer it is, the more changes of one page are merged as one. */
const LOG = { minBytes: 4 * 1024 ** 2, maxBytes: 32 * 1024 ** 2, shareOfStore: 1 / 32 };

/** The search index needs FTS5, which the first releases of `node:sqlite` lack. */
function hasFullTextSearch(Sqlite: Driver): boolean {
  const connection = new Sqlite(':memory:');
  const row = connection.prepare("SELECT sqlite_compileoption_used('ENABLE_FTS5') AS used").get();
  connection.close();
  return !!(row as { used: number }).used;
}

export function loadSqlite(): Driver {
  try {
    const { DatabaseSync } = createRequire(import.meta.url)('node:sqlite') as { DatabaseSync: Driver };
    if (hasFullTextSearch(DatabaseSync)) return DatabaseSync;
  } catch {
    // This Node has no node:sqlite.
  }
  return requirePeer<Driver>(
    'libsql',
    `Node ${process.versions.node} has no node:sqlite with full-text search, so the collector`,
  );
}

function connect(folder: string, prepare: (db: Database) => void): Database {
  const path = join(folder, FILE_NAME);
  const Sqlite = loadSqlite();
  let db: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    db = wrap(new Sqlite(path), path);
    db.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    if (versionOf(db) > SCHEMA_VERSION)
      throw new Error(
        `its schema is version ${versionOf(db)}, and this Glowbug knows ${SCHEMA_VERSION}; upgrade Glowbug`,
      );
    prepare(db);
    return db;
  } catch (cause) {
    db?.close();
    throw new Error(
      `Cannot open ${path}: ${(cause as Error).message}. Or choose another folder with --data.`,
      {
        cause,
      },
    );
  }
}

function connectToExisting(folder: string): Database {
  if (!existsSync(join(folder, FILE_NAME)))
    throw new Error(`${folder} holds no reports. Give --data the folder that "glowbug collect" was given.`);
  return connect(folder, (db) => db.exec('PRAGMA query_only = ON'));
}

function prepareForWriting(db: Database, maxBytes: number): void {
  // FULL syncs the log at each commit, so that an acknowledged report outlasts a power cut too.
  db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
  const logBytes = Math.floor(Math.min(Math.max(maxBytes * LOG.shareOfStore, LOG.minBytes), LOG.maxBytes));
  db.exec(`PRAGMA wal_autocheckpoint = ${Math.floor(logBytes / PAGE_BYTES)}`);
  db.exec(`PRAGMA journal_size_limit = ${logBytes * 2}; PRAGMA cache_size = -${CACHE_KIB}`);
  migrate(db);
  db.exec('PRAGMA secure_delete = ON');
}

/** An older collector may still be using the file, so a reader migrates a copy. */
function openMigratedCopy(folder: string): Database {
  const copy = mkdtempSync(join(tmpdir(), 'glowbug-'));
  const remove = () => rmSync(copy, { recursive: true, force: true });
  try {
    backUpDatabase(folder, copy);
    const db = openDatabase(copy, 'write');
    return {
      ...db,
      close() {
        db.close();
        remove();
      },
    };
  } catch (error) {
    remove();
    throw error;
  }
}

/** For writing, it makes the folder and brings the schema up to date. Reading works while a collector runs. */
export function openDatabase(folder: string, access: 'read' | 'write', maxBytes = 0): Database {
  if (access === 'write') return connect(folder, (db) => prepareForWriting(db, maxBytes));
  const db = connectToExisting(folder);
  if (versionOf(db) === SCHEMA_VERSION) return db;
  db.close();
  return openMigratedCopy(folder);
}

/** Copies a database, also one in use, as it was at one moment. `to` can then be a collector's folder. */
export function backUpDatabase(folder: string, to: string): void {
  const target = join(to, FILE_NAME);
  if (existsSync(target)) throw new Error(`${target} is already there. Give --backup a new folder.`);
  const db = connectToExisting(folder);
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
    exec: (sql) => connection.exec(sql),
    blob: (sql, ...values) => (prepared(sql).get(...values) as { content: Uint8Array } | undefined)?.content,
    checkpoint() {
      connection.exec('PRAGMA busy_timeout = 0');
      try {
        return !(connection.prepare('PRAGMA wal_checkpoint(TRUNCATE)').get() as { busy: number }).busy;
      } finally {
        connection.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
      }
    },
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
        connection.exec(`PRAGMA user_version = ${SCHEMA_VERSION}`);
        // Writes to a file that was deleted succeed, and are lost.
        return existsSync(path);
      } catch {
        return false;
      }
    },
    close: () => connection.close(),
  };
}
