import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { toHar } from '../../../../src/core/formats/har/har-export.js';
import { otlpFormat } from '../../../../src/core/formats/otlp/otlp.js';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { openReport } from '../../../../src/node/collector/store/open-report.js';
import { parseUpload } from '../../../../src/node/collector/receive/parse-upload.js';
import { HttpError } from '../../../../src/node/collector/http-error.js';
import { createReportSaver } from '../../../../src/node/collector/store/report-saver.js';
import { anError, anEvent, aReport, aRequest, temporaryFolder } from '../../../support/uploads.js';

const SEEDED = { seed: 413, numRuns: 400 };
const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(...'"\\[{]}\0', '\ud800'), fc.string({ unit: 'binary', maxLength: 1 })),
  size: 'medium',
});

function parseOrRefuse(text) {
  try {
    return parseUpload(text);
  } catch (error) {
    assert.ok(error instanceof HttpError && error.status === 400, error);
  }
}

function pathsOf(value, path = []) {
  const members = value && typeof value === 'object' ? Object.entries(value) : [];
  return members.flatMap(([key, member]) => [[...path, key], ...pathsOf(member, [...path, key])]);
}

test('a valid report comes through unchanged, whatever its text', () => {
  const property = fc.property(anyText, fc.jsonValue({ maxDepth: 3 }), (text, value) => {
    const json = JSON.stringify(
      aReport([anEvent({ message: text + '['.repeat(70), extra: { [text]: value } })], { note: text }),
    );
    assert.deepEqual(parseUpload(json), JSON.parse(json));
  });
  fc.assert(property, SEEDED);
});

test('damaged text is refused with a 400, or is still a report', () => {
  const json = JSON.stringify(aReport([aRequest()], { timestamp: 0 }));
  const property = fc.property(fc.nat(json.length), fc.nat(20), anyText, (start, length, text) => {
    const report = parseOrRefuse(json.slice(0, start) + text + json.slice(start + length));
    assert.ok(!report || report.events.every((event) => typeof event.id === 'string'));
  });
  fc.assert(property, SEEDED);
});

test('a report with any member replaced is refused, or can be stored, opened and exported', async (t) => {
  const db = openDatabase(temporaryFolder(), 'write');
  t.after(db.close);
  db.run('PRAGMA synchronous = OFF');
  const save = createReportSaver(db);
  const make = () =>
    aReport(
      [
        aRequest(
          { status: 500, requestBody: { kind: 'form', fields: [['a', 'b']], size: 3 } },
          { tab: 't', count: 2 },
        ),
        anError('x', [{ function: 'f', file: 'a.js', line: 1, column: 1 }], { parentId: 'p' }),
      ],
      { user: { id: 1 }, release: '1', note: 'n', url: 'https://shop.example/' },
    );
  const replacement = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    anyText,
    fc.constantFrom(undefined, null, 1e308, -1),
  );
  const property = fc.asyncProperty(fc.constantFrom(...pathsOf(make())), replacement, async (path, value) => {
    const given = make();
    path.slice(0, -1).reduce((parent, key) => parent[key], given)[path.at(-1)] = value;
    const report = parseOrRefuse(JSON.stringify(given));
    if (!report) return;
    await save(report);
    const opened = openReport(db, report.id).report;
    for (const { id } of report.events) assert.ok(opened.events.some((event) => event.id === id));
    toHar(opened.events);
    otlpFormat.encode(opened);
  });
  await fc.assert(property, SEEDED);
});

test('a refusal names the fault', () => {
  const refused = (upload, pattern) => assert.throws(() => parseUpload(JSON.stringify(upload)), pattern);
  refused({ v: 2, events: [] }, /"v": 1/);
  refused(
    aReport([anEvent(), anEvent({ timestamp: 'now' })]),
    /events\[1\]\.timestamp must be epoch milliseconds/,
  );
  refused(aReport([anEvent({ id: 'a\0b' })]), /events\[0\]\.id must be/);
  refused(aReport(Array(10_001).fill(0)), { status: 413 });
  assert.throws(() => parseUpload('['.repeat(1_000_000)), /nested more than 64/);
});
