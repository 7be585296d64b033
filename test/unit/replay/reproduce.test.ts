import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { transformSync } from 'esbuild';
import { readReportFile } from '../../../src/node/commands/report-file.js';
import { toMarkdown } from '../../../src/core/formats/markdown/markdown-summary.js';
import { toPlaywrightTest } from '../../../src/core/formats/playwright/playwright-test.js';
import { isSameError } from '../../../src/node/reproduce/same-error.js';
import { planOf } from '../../../src/core/replay/scenario.js';
import { event, request, text } from '../overlay/samples.js';

const load = () => event({ source: 'navigation', extra: { type: 'load', url: 'https://shop.example/cart' } });
const fill = (name, kind, length) =>
  event({ source: 'step', extra: { action: 'fill', kind, length, target: { role: 'textbox', name } } });
const thrown = (message) => ({ source: 'error', message, error: { name: 'TypeError', message } });
const reportOf = (...events) => ({ v: 1, id: 'K7QF', reason: 'error', timestamp: 0, events });

describe('the same error', () => {
  const chromium = "Cannot read properties of undefined (reading 'percent')";
  for (const [recorded, seen, isSame] of [
    ["undefined is not an object (evaluating 't.discount.percent')", chromium, true],
    ['can\'t access property "percent", t.discount is undefined', chromium, true],
    ['t.map is not a function', 'rows.map is not a function', true],
    ['Minified React error #31; visit', 'Objects are not valid as a React child', true],
    ["Cannot read properties of undefined (reading 'total')", chromium, false],
    ['t.map is not a function', 'rows.sort is not a function', false],
  ])
    it(`${recorded} ${isSame ? 'is' : 'is not'} ${seen}`, () =>
      assert.equal(isSameError(thrown(recorded), thrown(seen)), isSame));
});

it('fills a field from the request that carried its value, or else with a placeholder', () => {
  const fills = [
    fill('City', 'text', 5),
    fill('Price', 'number', 5),
    fill('Day', 'date', 10),
    fill('Email', 'email', 16),
  ];
  const requestBody = text(
    '{"kind":"hotel","city":"Paris","price":12.5,"day":"2026-03-01T00:00:00Z","email":"[masked]"}',
  );
  const { steps } = planOf(
    reportOf({ ...load(), timestamp: 0 }, ...fills, request({ method: 'POST', requestBody })),
  );
  assert.deepEqual(
    steps.slice(1).map(({ value }) => value),
    ['Paris', '12.5', '2026-03-01', 'user@example.com'],
  );
});

it('keeps a report’s text as text in a test and in a summary', () => {
  const hostile = "'`\"\\'); process.exit(7); /* ${1} */ \n# \u001b[2J\u2028\u202e";
  const click = event({
    source: 'click',
    message: hostile,
    extra: { target: { role: 'button', [hostile]: hostile } },
  });
  const report = {
    ...reportOf({ ...load(), timestamp: 0 }, click, event({ priority: 3, ...thrown(hostile) })),
    id: hostile,
  };
  const [source, summary] = [toPlaywrightTest(report), toMarkdown(report)];
  for (const mark of ['\u001b', '\u2028', '\u202e', '\n# \\']) assert.ok(!(source + summary).includes(mark));

  const titles = [];
  const test = Object.assign((title) => titles.push(title), { use() {} });
  const { code } = transformSync(source, { format: 'cjs' });
  new Function('require', 'process', code)(() => ({ test }), { env: {} });
  assert.deepEqual(titles, [`report ${hostile}: no ${hostile}`]);
});

describe('a report file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'glowbug-file-'));
  after(() => rmSync(folder, { recursive: true }));
  function read(content) {
    writeFileSync(join(folder, 'report.json'), content);
    return readReportFile(join(folder, 'report.json'));
  }
  const events = [load(), event()];
  const json = JSON.stringify(reportOf(...events));

  for (const [form, content] of Object.entries({
    'a byte-order mark': `\ufeff${json}`,
    'UTF-16': Buffer.from(`\ufeff${json}`, 'utf16le'),
    'a Markdown fence': `\`\`\`json\n${json}\n\`\`\`\n`,
    'events that an earlier report delivered': JSON.stringify({
      ...reportOf(events[1]),
      earlier: [events[0]],
    }),
    gzip: gzipSync(json),
    'a line for each event': events.map((one) => JSON.stringify(one)).join('\r\n'),
    parts: JSON.stringify(events.map((one) => reportOf(one))),
  }))
    it(`is read with ${form}`, async () => assert.deepEqual((await read(content)).events, events));

  for (const [content, cause] of [
    ['', /it is empty/],
    [json.replace('"v":1', '"v":2'), /"v": 2, and this version of Glowbug/],
    ['[{"timestamp":1797981722}]', /in seconds/],
    [json.slice(0, -9), /not valid JSON/],
    ['{"log":{"entries":[]}}', /HAR file/],
    ['{"name":"shop"}', /no "events"/],
    ['{"events":[{"id":"a"}]}', /events\[0\].timestamp/],
  ])
    it(`is rejected with ${cause.source}`, () => assert.rejects(read(content), cause));
});
