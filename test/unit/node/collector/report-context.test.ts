import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import { startCollector } from '../../../../src/node/index.js';
import { event } from '../../overlay/samples.js';

it('keeps a report’s environment and storage, and finds its steps behind any chatter', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'glowbug-context-'));
  const collector = await startCollector({ port: 0, data });
  t.after(() => collector.close().then(() => rmSync(data, { recursive: true })));
  const upload = (report) =>
    fetch(`${collector.url}/reports`, { method: 'POST', body: JSON.stringify({ v: 1, ...report }) });
  const click = event({ source: 'click', tab: 'one' });
  const environment = { languages: ['fr'], timeZone: 'Europe/Paris', online: true };
  const storage = { local: { theme: 'dark' }, session: {} };

  await upload({ id: 'A', events: [click, ...Array.from({ length: 400 }, () => event({ tab: 'one' }))] });
  await upload({
    id: 'B',
    environment,
    storage,
    earlier: [click],
    events: [event({ priority: 3, tab: 'one' })],
  });

  const report = await (await fetch(`${collector.url}/download/report?id=B`)).json();
  assert.deepEqual([report.environment, report.storage, report.events[0]], [environment, storage, click]);
});
