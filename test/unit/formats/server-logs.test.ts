import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { encodeChromeLogger } from '../../../src/core/formats/server-logs/chrome-logger-encoder.js';
import { decodeServerLogs } from '../../../src/core/formats/server-logs/server-logs.js';
import { encodeWildfire } from '../../../src/core/formats/server-logs/wildfire-encoder.js';

const SEEDED = { seed: 5424, numRuns: 200 };

const wildfire = (...values) => values.map((value, index) => [`x-wf-1-1-1-${index + 1}`, value]);
const framed = (json) => `${json.length}|${json}|`;
const logOf = (json) => framed(`[{"Type":"LOG"},${json}]`);
const chromeLogger = (rows) => [
  ['x-chromelogger-data', btoa(JSON.stringify({ columns: ['log', 'backtrace', 'type'], rows }))],
];
const messages = (headers) => decodeServerLogs(headers).map((draft) => draft.message);
const values = (headers) => decodeServerLogs(headers).map((draft) => draft.server.value);
const plain = (value) => JSON.parse(JSON.stringify(value));

test('a line is a draft with a source, a priority and its label before its value', () => {
  assert.deepEqual(decodeServerLogs(wildfire(framed('[{"Type":"WARN","Label":"stock"},{"left":2}]'))), [
    {
      source: 'server',
      priority: 4,
      message: 'stock: {"left":2}',
      server: { protocol: 'wildfire', type: 'warn', label: 'stock', value: { left: 2 } },
    },
  ]);
});

test('a missing chunk costs only its own message', () => {
  const headers = encodeWildfire(['a', 'x'.repeat(12_000), 'b'].map((value) => ({ type: 'log', value })));
  for (const lost of [2, 3, 4]) {
    const [first, broken, ...rest] = messages(headers.filter(([name]) => name !== `x-wf-1-1-1-${lost}`));
    assert.deepEqual([first, ...rest], ['a', 'b']);
    assert.match(broken, /incomplete/);
  }
});

test('a bad message says why, without quoting itself, and its neighbours stand', () => {
  assert.deepEqual(
    messages(wildfire('no pipes', logOf('"a"'), framed('[{"hunter2'), framed('7'), logOf('"b"'))),
    [
      'FirePHP message 1 is incomplete',
      'a',
      'FirePHP message 3 is not valid JSON',
      'FirePHP message 4 has an unknown structure',
      'b',
    ],
  );
  assert.deepEqual(messages([...chromeLogger([7, [['a'], null, '']]), ['x-chromephp-data', '%']]), [
    'ChromeLogger row 1 is not a list',
    'a',
    'The ChromeLogger header is not base64',
  ]);
});

test('64-bit integers stay exact, and raw UTF-8 is read as UTF-8', () => {
  assert.deepEqual(values(wildfire(logOf('[9007199254740993,42,"9007199254740993"]'))), [
    ['9007199254740993', 42, '9007199254740993'],
  ]);
  assert.deepEqual(values(wildfire(logOf(Buffer.from('"日本"').toString('latin1')))), ['日本']);
});

test('Server-Timing keeps quoted commas, repeated names and the first of a repeated parameter', () => {
  const header =
    'db;dur=53.2;desc="a, b; \\"c\\"", miss, db ; DUR = 1 ; dur=2, app;dur=soon;desc=x junk,;dur=1';
  const drafts = decodeServerLogs([['server-timing', header]]);
  assert.deepEqual(
    drafts.map(({ server }) => [server.label, server.value]),
    [
      ['db', { duration: 53.2, description: 'a, b; "c"' }],
      ['miss', { duration: 0, description: '' }],
      ['db', { duration: 1, description: '' }],
      ['app', { duration: 0, description: 'x' }],
      [undefined, undefined],
    ],
  );
  assert.deepEqual([drafts[0].message, drafts[0].priority], ['db: 53.2 ms, a, b; "c"', 7]);
});

test('a flood of lines is cut, and says so', () => {
  const all = messages([['server-timing', 'a,'.repeat(50_000)]]);
  assert.equal(all.length, 1001);
  assert.match(all.at(-1), /left out/);
});

test('text built to be slow or deep still decodes to plain JSON', () => {
  for (const unit of ['"', '\\"', '[', '|', ' ', ';', '1', '"\\', '{"a":', ';a=']) {
    const text = unit.repeat(60_000);
    const headers = [
      ...wildfire(logOf(text)),
      ['server-timing', `a;desc=${text}`],
      ['x-chromelogger-data', btoa(text)],
    ];
    const drafts = decodeServerLogs(headers);
    assert.deepEqual(plain(drafts), drafts);
  }
  const deep = '['.repeat(100_000) + ']'.repeat(100_000);
  assert.match(JSON.stringify(values(wildfire(logOf(deep)))), /too deep/);
});

const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'|\\" \n\0\x7fé'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
});
const name = anyText.filter(Boolean);
const longText = fc.tuple(name, fc.nat(1500)).map(([text, times]) => text.repeat(times));
const value = fc.oneof(fc.jsonValue({ maxDepth: 3 }), anyText, longText);
const lineNumber = fc.integer({ min: 1 });
const origin = { file: fc.stringMatching(/^\/[\w/]{1,20}\.php$/), line: lineNumber };
const lineOf = (types, members) => fc.record({ type: fc.constantFrom(...types), ...members });
const table = fc
  .tuple(
    fc.uniqueArray(
      name.map((text) => `c${text}`),
      { minLength: 1 },
    ),
    fc.array(fc.integer(), { minLength: 1 }),
  )
  .map(([headings, rows]) => [headings, ...rows.map((cell) => headings.map(() => cell))]);
const commonLines = [
  lineOf(['log', 'info', 'warn', 'error'], { label: fc.option(name, { nil: undefined }), value, ...origin }),
  lineOf(['table'], { label: name, value: table, ...origin }),
  lineOf(['group'], { label: name, collapsed: fc.constantFrom(true, undefined) }),
  lineOf(['groupEnd']),
];
const wildfireLines = [
  lineOf(['dump'], { label: name, value }),
  lineOf(['group'], { label: name, color: name }),
  lineOf(['trace', 'exception'], {
    label: name,
    value: anyText,
    ...origin,
    frames: fc.array(fc.record({ function: name, ...origin })),
  }),
];

for (const [protocol, encode, lines] of [
  ['wildfire', encodeWildfire, [...commonLines, ...wildfireLines]],
  ['chromelogger', encodeChromeLogger, commonLines],
]) {
  test(`${protocol}: encoding and then decoding gives the lines back`, () => {
    const property = fc.property(fc.array(fc.oneof(...lines), { maxLength: 14 }), (given) => {
      const headers = encode(given);
      for (const [, text] of headers) assert.match(text, /^[ -~]*$/);
      const decoded = decodeServerLogs([...new Headers(headers)]).map((draft) => draft.server);
      assert.deepEqual(decoded, plain(given.map((line) => ({ protocol, ...line }))));
    });
    fc.assert(property, SEEDED);
  });
}

test('no header text makes a decoder fail', () => {
  const json = fc.jsonValue({ maxDepth: 2 });
  const meta = fc.record({
    Type: fc.constantFrom('TABLE', 'TRACE', 'EXCEPTION', 'GROUP_START', 'constructor'),
    Label: json,
    Line: json,
  });
  const body = fc.oneof(
    json,
    fc.record({ Trace: fc.array(fc.oneof(json, fc.record({ class: json, args: json }))), Class: json }),
  );
  const row = fc.oneof(json, fc.tuple(fc.array(json), json, fc.constantFrom('table', 'group', '')));
  const header = fc.oneof(
    fc.tuple(
      fc.constantFrom(
        'server-timing',
        'x-chromelogger-data',
        'x-wf-1-structure-1',
        'x-wf-1-1-1-1',
        'x-wf-1-1-1-2',
      ),
      anyText,
    ),
    fc.tuple(meta, body).map((payload) => wildfire(framed(JSON.stringify(payload)))[0]),
    fc.array(row).map((rows) => chromeLogger(rows)[0]),
  );
  const property = fc.property(fc.array(header), (headers) => {
    for (const { message, priority } of decodeServerLogs(headers)) {
      assert.doesNotMatch(message, /remaining lines could not be decoded/);
      assert.ok(priority >= 3 && priority <= 7);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 500 });
});
