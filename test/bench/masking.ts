// Masking must stay linear: four times the text may take about four times as long, whatever the text is.
import { createTextMask } from '../../src/core/mask/mask-text.js';
import { secretNames } from '../../src/core/mask/secret-names.js';

/** The most of a body that is recorded by default. */
const SMALL = 128 * 1024;
const MAX_RUNS = 6;
const GROWTH = 4;
/** Quadratic work would give 16. */
const MAX_RATIO = 10;

const UNITS = [
  '{"id":12345,"title":"An ordinary product","price":12.5},',
  '{"token":"abc","url":"https:\\/\\/a.test\\/?q=a%20b"},',
  ...[
    'token',
    'token=',
    'token:',
    'token ',
    '"token":',
    '"token":{',
    '<token>',
    '<token ',
    'name="token" ',
    "token='",
  ],
  ...[
    'eyJ',
    'eyJa.',
    'bearer ',
    '://',
    '://a@',
    '4111 ',
    '4',
    '%25',
    '%',
    '\\',
    '\\"',
    '"',
    '[',
    '&amp;',
    ' ',
    'a',
  ],
];
UNITS.push(
  ...[
    '{"code":"1",',
    '{"name":"password","value":',
    '["token",',
    'value=',
    '<value>',
    'code=',
    'key=a',
    'key:[',
    'key="',
  ],
  ...[
    '-----BEGIN PRIVATE KEY-----',
    'password is ',
    '/reset/a1b2c3d4e5f6a7b8c9d0',
    'sk-',
    'Basic ',
    'a'.repeat(19) + ' ',
  ],
  ...['; name="code"\r\n\r\n', '<a name="pin">', '{"', '{"a":', 'pin', 'pin ', 'key: ', '"=', '\\u0041'],
);
const PREFIXES = ['', '["', '{"a":1,', 'password='];

const mask = createTextMask(secretNames());
/** Processor time in milliseconds, which other work on the machine does not add to. */
function time(text) {
  const start = process.cpuUsage();
  mask(text);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

function measure(prefix, unit) {
  const texts = [SMALL, SMALL * GROWTH].map((size) => prefix + unit.repeat(size / unit.length));
  let [small, large] = texts.map(time);
  // Compiling and collecting garbage only ever add time, so the least of several runs is the truest.
  for (let run = 1; run < MAX_RUNS && large / small > GROWTH * 1.5; run++) {
    small = Math.min(small, time(texts[0]));
    large = Math.min(large, time(texts[1]));
  }
  return {
    text: `${prefix}(${unit})*`,
    'ms for 128 KiB': +((large * 128 * 1024) / (SMALL * GROWTH)).toFixed(2),
    ratio: +(large / small).toFixed(1),
  };
}

const rows = UNITS.flatMap((unit) => PREFIXES.map((prefix) => measure(prefix, unit)));
const by = (key) => rows.toSorted((a, b) => b[key] - a[key]).slice(0, 3);
console.table([rows[0], rows[PREFIXES.length], ...by('ms for 128 KiB'), ...by('ratio')]);
if (by('ratio')[0].ratio > MAX_RATIO) process.exitCode = 1;
