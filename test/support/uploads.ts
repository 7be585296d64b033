import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { PRIORITY_NAMES } from '../../src/core/log/priorities.js';

export const CLI = fileURLToPath(new URL('../../dist/esm/src/node/commands/cli.js', import.meta.url));

let root;
let counter = 0;

/** An empty folder, removed when the process ends. */
export function temporaryFolder() {
  if (!root) {
    root = mkdtempSync(join(tmpdir(), 'glowbug-test-'));
    process.on('exit', () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  }
  return mkdtempSync(join(root, 'folder-'));
}

export function anEvent({ priority = 6, ...fields } = {}) {
  const [id, timestamp] = [`load-${++counter}`, 1_800_000_000_000 + counter];
  const priorityName = PRIORITY_NAMES[priority] ?? 'TRACE';
  return {
    id,
    timestamp,
    priority,
    priorityName,
    message: `event ${counter}`,
    extra: {},
    source: 'app',
    ...fields,
  };
}

export function aRequest(
  { status = 200, url = 'https://shop.example/api/cart', ...details } = {},
  fields = {},
) {
  const http = {
    api: 'fetch',
    method: 'GET',
    url,
    outcome: 'complete',
    status,
    requestHeaders: [['accept', 'application/json']],
    responseHeaders: [['content-type', 'application/json']],
    responseBody: { kind: 'text', text: '{"ok":true}', size: 11 },
    duration: 12,
    ...details,
  };
  const priority = status >= 500 || ['timeout', 'failed'].includes(http.outcome) ? 3 : 6;
  return anEvent({ source: 'http', priority, message: `${http.method} ${url} ${status}`, http, ...fields });
}

export function anError(message, frames = [], fields = {}) {
  const error = { name: 'TypeError', message, stack: `TypeError: ${message}`, frames };
  return anEvent({ source: 'error', priority: 3, message: `TypeError: ${message}`, error, ...fields });
}

/** An event that takes about this many bytes after compression. */
export const aFiller = (bytes, fields) =>
  anEvent({ extra: { noise: randomBytes(bytes).toString('base64') }, ...fields });

export function aReport(events, fields = {}) {
  return { v: 1, id: `REPORT-${++counter}`, reason: 'error', timestamp: Date.now(), events, ...fields };
}

/** Unlike fetch, it sends any header, and gives the reply's bytes as they came. */
export function send(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { method: body === undefined ? 'GET' : 'POST', ...options }, (response) =>
      text(response).then(
        (text) =>
          resolve({
            status: response.statusCode,
            headers: response.headers,
            rawHeaders: response.rawHeaders,
            text,
          }),
        reject,
      ),
    );
    outgoing.on('error', reject).end(body);
  });
}

export function upload(collectorUrl, report, headers = {}) {
  const body = typeof report === 'string' || Buffer.isBuffer(report) ? report : JSON.stringify(report);
  return send(`${collectorUrl}/reports`, { body, headers: { 'content-type': 'text/plain', ...headers } });
}

export async function getJson(url, headers) {
  return JSON.parse((await send(url, { headers })).text);
}

/** Runs a process to its end. */
export async function run(command, args, options = {}) {
  const child = spawn(command, args, options);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { code, stdout, stderr };
}

/** Starts a process, and resolves once it has printed a URL. */
export async function startServerProcess(command, args, options = {}) {
  const child = spawn(command, args, options);
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const match = /http:\/\/[\d.]+:\d+(?=\D)/.exec((output += chunk));
        if (match) resolve(match[0]);
      });
    }
    closed.then(() => reject(new Error(`${command} ended: ${output}`)), reject);
  });
  const stop = (signal = 'SIGTERM') => (child.kill(signal), closed.then(([code]) => code));
  return { url, pid: child.pid, output: () => output, stop };
}

/** The built `glowbug collect`, on a free port. */
export function collect(data, flags = [], node = process.execPath) {
  return startServerProcess(node, [CLI, 'collect', '--port', '0', '--data', data, ...flags]);
}
