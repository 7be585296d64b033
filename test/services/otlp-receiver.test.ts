// otel-tui holds the OpenTelemetry Collector's own OTLP receiver, and shows what that accepted in a terminal.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { createLogger } from '../../src/node/index.js';
import { findOnPath } from '../support/browsers.js';
import { start } from '../support/collector.js';
import { recordedPage, useBrowser } from '../support/e2e.js';
import { until } from '../support/until.js';
import { anError, aRequest, send } from '../support/uploads.js';
import { findProgram, freePort } from './daemons.js';

const visit = useBrowser();

async function startReceiver(t) {
  const program = findOnPath('otel-tui');
  assert.ok(program, 'otel-tui was not found. Install it from conda-forge, and put it on the PATH.');
  const [http, grpc] = [await freePort(), await freePort()];
  const flags = `--host 127.0.0.1 --http ${http} --grpc ${grpc} --disable-internal-metrics`;
  // It needs a terminal, which `script` provides.
  const terminal = spawn(
    findProgram('script', 'bsdutils'),
    ['-qfc', `stty cols 300 rows 60; exec "$OTEL_TUI" ${flags}`, '/dev/null'],
    {
      env: { ...process.env, TERM: 'xterm', SHELL: '/bin/sh', OTEL_TUI: program },
    },
  );
  const closed = once(terminal, 'close');
  t.after(() => (terminal.kill(), closed));
  let screen = '';
  terminal.stdout.on('data', (chunk) => (screen += chunk));
  const url = `http://127.0.0.1:${http}/v1/logs`;
  await until(() => screen.includes('Traces') && send(url).catch(() => false));
  // From traces past metrics to logs.
  terminal.stdin.write('\t\t');
  return { url, shows: (text) => until(() => stripVTControlCharacters(screen).includes(text)) };
}

test('a real receiver takes what the collector passes on, and what a browser sends', async (t) => {
  const { url, shows } = await startReceiver(t);
  const errors = [];
  const logger = createLogger({
    writers: [{ name: 'otlp', url, gzip: true, resource: { 'service.name': 'shop' } }],
    onError: (error) => errors.push(error),
  });
  const { store } = await start(t, { logger });
  await store([aRequest({ status: 500 }), anError('passed-on-by-the-collector')], { user: { id: 7 } });
  await logger.shutdown();
  assert.deepEqual(errors, []);
  await shows('passed-on-by-the-collector');

  const { page } = await visit(t, {
    '/': recordedPage({ upload: { url: '/v1/logs', format: 'otlp' } }),
    // A proxy on the site's own origin.
    async '/v1/logs'(request, response, body) {
      const { status, text } = await send(url, {
        body,
        headers: { 'content-type': request.headers['content-type'] },
      });
      response.writeHead(status, { 'content-type': 'application/json' }).end(text);
    },
  });
  await page.evaluate(`glowbug.logger.err('sent-by-a-browser'); glowbug.flush()`);
  await shows('sent-by-a-browser');
});
