import assert from 'node:assert/strict';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { readFile } from '../../../overlay/state/record/read-file.js';
import { toHar } from '../../../src/core/formats/har/har-export.js';
import { event, foreignHars, NO_FOREIGN_HARS, request, text } from './samples.js';

const read = (content) => readFile(new File([content], 'given.har'));
const json = (value) => read(JSON.stringify(value));

async function assertReadsInEveryEncoding(content) {
  const expected = await read(content);
  assert.ok(expected.events.length);
  const wide = (source) => Buffer.from(source, 'utf16le');
  const marked = '\ufeff' + content;
  for (const form of [marked, wide(marked), wide(marked).swap16(), wide(content), wide(content).swap16()]) {
    assert.deepEqual(await read(form), expected);
  }
}

it('reads UTF-8 and UTF-16, with and without a byte-order mark', () =>
  assertReadsInEveryEncoding(JSON.stringify(toHar([request({ responseBody: text('café 😀') })]))));

it('reads the files of other tools in each of those encodings', { skip: NO_FOREIGN_HARS }, async () => {
  for (const har of foreignHars) await assertReadsInEveryEncoding(har.json);
});

it('reads a report, a list of events and JSON Lines', async () => {
  const events = [event({ message: 'one' }), request()];
  const report = await json({ v: 1, id: 'K7QF', note: 'It broke', user: { id: 7 }, events });
  assert.deepEqual(report.remarks, ['Report: K7QF', 'Note: It broke', 'User: 7']);
  assert.deepEqual(
    report.events.map(({ id }) => id),
    events.map(({ id }) => id),
  );
  assert.deepEqual((await json(events)).events, report.events);
  assert.deepEqual(
    (await read(events.map((one) => JSON.stringify(one) + '\r\n').join(''))).events,
    report.events,
  );
});

it('skips blank lines in JSON Lines, and names the line that is damaged', async () => {
  const line = JSON.stringify(event());
  assert.equal((await read(`${line}\n  \n\t${line}\n`)).events.length, 2);
  await assert.rejects(read(`${line}\n${line}\n{"id":NaN}\n${line}`), /Line 3, column 7: expected a value/);
});

it('reads a report whose version is written as text', async () =>
  assert.equal((await json({ v: '1', events: [event()] })).events.length, 1));

it('says so when bytes are not UTF-8, or items are not events', async () => {
  const { remarks } = await read(
    Buffer.from(JSON.stringify({ events: [event({ message: 'café' }), 5] }), 'latin1'),
  );
  assert.deepEqual(remarks, [
    'Some bytes are not UTF-8 and show as \ufffd',
    'Items left out as not events: 1',
  ]);
});

it('cuts values that are nested too deeply to walk', async () => {
  const nest = (key) => `{"${key}":`.repeat(20_000) + '{}' + '}'.repeat(20_000);
  const { events } = await read(`{"events":[{"extra":${nest('a')},"error":${nest('cause')}}]}`);
  assert.equal(JSON.stringify(events).match(/\[too deep\]/g).length, 2);
});

it('names the file and the cause when it cannot', async () => {
  const cases = [
    ['', /given.har: it is empty/],
    [gzipSync('{}').subarray(0, 12), /gzip data is damaged/],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /UTF-32/],
    ['<html>', /not valid JSON. Line 1, column 1: expected a value, found "<"/],
    ['{"log":\n{"entries":[', /Line 2, column 13: expected a value, found the end/],
    ['{"name":"shop"}', /neither a HAR file .* nor a Glowbug report/],
    ['null', /neither a HAR file/],
    ['{"log":{"entries":{}}}', /no list of "entries"/],
    ['{"v":2,"events":[]}', /report of version 2/],
  ];
  for (const [content, message] of cases) await assert.rejects(read(content), message);
});

it('refuses a file over the limit without reading it', async () => {
  const file = { name: 'huge.har', size: 256 * 2 ** 20 + 1, arrayBuffer: () => assert.fail('It was read.') };
  await assert.rejects(readFile(file), /huge.har: it is larger than the limit of 256 MiB/);
});

it('reads a gzipped report', async () => {
  const report = JSON.stringify({ v: 1, events: [request()] });
  assert.deepEqual(await read(gzipSync(report)), await read(report));
});

it('warns of timestamps in seconds', async () => {
  const { remarks } = await read(JSON.stringify([{ ...request(), timestamp: 1_700_000_000 }]));
  assert.match(remarks.join(), /look like seconds/);
});
