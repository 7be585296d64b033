import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { isReportFile, readReportFile } from '../../../../src/node/commands/report-file.js';
import { writeFiles } from '../../../support/collector.js';
import { anError, anEvent, run } from '../../../support/uploads.js';

const events = [anEvent(), anError('boom')];
const [first, second] = events.map((event) => JSON.stringify(event));
const saved = (content, name = 'report.json') => join(writeFiles({ [name]: content }), name);

test('a file is taken for one whatever its name, and an id is not', () => {
  assert.deepEqual(['x.ndjson', saved('', 'report'), 'K7QF-2M9X-TD4B'].map(isReportFile), [
    true,
    true,
    false,
  ]);
});

test('JSON Lines may have lines that look blank or end in a comma, or a single event', async () => {
  for (const blank of [' \t', '\u00a0', '\u200b', '\ufeff', '\x1a'])
    assert.deepEqual(
      (await readReportFile(saved(`${first}\r\n${blank}\r\n${second}\n${blank}`))).events,
      events,
    );
  assert.deepEqual((await readReportFile(saved(`${first},\n${second},`))).events, events);
  assert.deepEqual((await readReportFile(saved(second))).events, [events[1]]);
});

test('a last line that was cut is left out with a warning, and another bad line is named', async (t) => {
  const { mock } = t.mock.method(console, 'error', () => {});
  assert.deepEqual(
    (await readReportFile(saved(`${first}\n${second}\n${first.slice(0, 30)}`))).events,
    events,
  );
  assert.match(mock.calls[0].arguments.join(), /Line 3, the last, is cut off/);
  await assert.rejects(readReportFile(saved(`${first}\n\n{"id"\n${second}`)), /line 3 is not valid JSON/);
});

test('a file that is too deep or too large gets its limit, and not the words of the engine', async () => {
  await assert.rejects(readReportFile(saved('['.repeat(100_000))), /limit of 64 levels/);
  await assert.rejects(
    readReportFile(saved(gzipSync(Buffer.alloc(65 * 2 ** 20), { level: 1 }))),
    /limit of 64 MiB/,
  );
  await assert.rejects(readReportFile(saved(gzipSync(first).subarray(0, 20))), /damaged or cut off/);
});

test('30 MB of tiny values do not abort a process with a heap of 256 MB', async () => {
  const module = new URL('../../../../src/node/commands/report-file.ts', import.meta.url);
  const script = `(await import('${module}')).readReportFile(process.argv[1]).catch(({ message }) => console.log(message))`;
  const flags = ['--max-old-space-size=256', '--import', 'tsx', '--input-type=module', '-e', script];
  const { stdout } = await run(process.execPath, [...flags, saved(`[${'{},'.repeat(10_000_000)}{}]`)]);
  assert.match(stdout, /more than \d+ values, the limit for this heap/);
});
