// Each capture has the response headers of a real PHP library, and in `logged` what its script logged.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { decodeServerLogs } from '../../../src/core/formats/server-logs/server-logs.js';

const FOLDER = new URL('server-log-captures/', import.meta.url);
const WORDS = 'héllo Привет 日本語 😀';
const DIGITS = '0123456789'.repeat(2048);

const line = (type, value, label, more = {}) => ({ type, value, label, ...more });
const log = (value, label) => line('log', value, label);
const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(`message ${index + 1}`));
const group = (label, more) => line('group', undefined, label, more);
const groupEnd = line('groupEnd');

const monologLevels = Object.entries({
  debug: 'log',
  info: 'info',
  notice: 'info',
  warning: 'warn',
  error: 'error',
  critical: 'error',
  alert: 'error',
  emergency: 'error',
}).map(([level, type]) => line(type, `${level} message`, 'app'));
const monologContext = [
  line('info', { message: 'Order placed', context: { id: 7, tags: ['a', 'b'] } }, 'app', { file: undefined }),
  line(
    'error',
    { message: 'Failed', context: { exception: {}, address: { city: 'Lyon', owner: null } } },
    'app',
  ),
  line('warn', { message: 'With origin', extra: { uid: 'abc123' } }, 'app', {
    file: '/srv/app/Orders.php',
    line: 42,
  }),
];
const monologNonAscii = [
  line('info', WORDS, 'app'),
  line('warn', { message: 'a|b\\c/d', context: { clé: '値' } }, 'app'),
];

const EXPECTED = {
  'chromephp-original': [
    line('log', ['text', 42], undefined, { file: '/srv/app/chromephp-original.php', line: 3 }),
    group('G'),
    line('warn', WORDS),
    groupEnd,
    line('info', {
      __className: 'Address',
      city: 'Lyon',
      owner: null,
      'protected zip': '69001',
      'private door': 12,
    }),
    line('table', [['a'], [1], [2]]),
    line('error', 'loop'),
    line('error', 'loop'),
  ],
  'firephp-120-messages': numbered(120, log),
  'firephp-chunked-20k': [log('before'), log(DIGITS, 'big'), log('after')],
  'firephp-chunked-boundaries': [log('|'.repeat(6000)), log('\\'.repeat(3000)), log(' '.repeat(6000))],
  'firephp-chunked-special': [log('a|b\\c|\\ "é" Привет 日😀|'.repeat(300), 'special'), log('after')],
  'firephp-dump': [log('before'), line('dump', { debug: true, n: 3 }, 'config'), log('after')],
  'firephp-exception': [
    line('exception', 'No order 7', 'RuntimeException', {
      file: '/srv/app/boot.php',
      line: 7,
      frames: [
        { function: 'Repo->find', file: '/srv/app/boot.php', line: 8, args: [7] },
        { function: 'load', file: '/srv/app/firephp-exception.php', line: 3, args: [7] },
      ],
    }),
    line('error', {
      __className: 'TypeError',
      'protected:message': 'bad type',
      'protected:code': 0,
      'protected:file': '/srv/app/firephp-exception.php',
      'protected:line': 4,
      'undeclared:string': '',
      'undeclared:trace': [],
      'undeclared:previous': null,
    }),
  ],
  'firephp-groups': [
    group('Outer', { collapsed: undefined }),
    log('in outer'),
    group('Inner', { collapsed: true, color: '#FF00FF' }),
    line('warn', 'in inner'),
    groupEnd,
    groupEnd,
    log('after'),
  ],
  'firephp-label': [
    line('info', 'labelled text', 'My label'),
    ...Object.entries({
      int: 42,
      float: 1.5,
      bool: true,
      null: null,
      empty: '',
      list: [1, 2, 3],
      map: { a: 1, b: { c: 2 } },
    }).map(([label, value]) => log(value, label)),
  ],
  'firephp-levels': ['log', 'info', 'warn', 'error'].map((type) => line(type, `${type} message`)),
  'firephp-object': [
    log(
      {
        __className: 'User',
        'public:name': 'Ada',
        'protected:roles': ['admin', 'dev'],
        'private:note': 'private note',
        'public:static:count': 3,
        'private:static:cache': [],
        'public:address': {
          __className: 'Address',
          'public:city': 'Lyon',
          'protected:zip': '69001',
          'private:door': 12,
          'public:owner': '** Recursion (User) **',
        },
        'undeclared:inherited': 'from parent',
        'undeclared:extra': 'dynamic',
      },
      'user',
    ),
    log([[[[['** Max Array Depth (5) **']]]]], 'deep'),
    log('** Resource id #3 **', 'resource'),
  ],
  'firephp-table': [
    line(
      'table',
      [
        ['SQL', 'ms'],
        ['SELECT 1', 0.5],
        ['SELECT 2', 12],
      ],
      'Queries',
    ),
    line(
      'table',
      [
        ['a', 'b'],
        [1, 2],
      ],
      'Legacy title',
    ),
  ],
  'firephp-trace': [
    line('trace', 'Trace label', undefined, {
      frames: [
        { function: 'Repo::t', file: '/srv/app/boot.php', line: 9, args: [{ __className: 'FirePHP' }] },
        {
          function: 'outer',
          file: '/srv/app/firephp-trace.php',
          line: 3,
          args: [{ __className: 'FirePHP' }],
        },
      ],
    }),
  ],
  'firephp-unencodable': [log('before'), line('invalid', undefined, 'nan'), log('after')],
  'mixed-firephp-monolog': [line('info', 'monolog 1', 'app'), line('info', 'monolog 2', 'app')],
  'monolog-chromephp-context': monologContext,
  'monolog-chromephp-levels': monologLevels,
  'monolog-chromephp-non-ascii': monologNonAscii,
  'monolog-chromephp-overflow': [
    ...numbered(57, (text) => line('info', text, 'app')),
    line('warn', 'Incomplete logs, chrome header size limit reached', 'monolog'),
  ],
  'monolog-firephp-20k': [line('info', DIGITS, 'app')],
  'monolog-firephp-context': monologContext,
  'monolog-firephp-levels': monologLevels,
  'monolog-firephp-non-ascii': monologNonAscii,
  'monolog-firephp-table': [
    line(
      'table',
      [
        ['SQL', 'ms'],
        ['SELECT 1', 0.5],
      ],
      'app: Queries',
    ),
  ],
  'zend1-dump-first': [
    line('dump', { n: 1 }, 'first'),
    line('dump', 2, 'second'),
    line('info', WORDS, 'L'),
    line('warn', 'x'.repeat(6000)),
  ],
};

for (const file of readdirSync(FOLDER)) {
  test(`${file} decodes to what was logged`, () => {
    const expected = EXPECTED[file.replace('.json', '')];
    const { headers } = JSON.parse(readFileSync(new URL(file, FOLDER), 'utf8'));
    // Headers lists them as a browser does: in lower case, sorted as text.
    const lines = decodeServerLogs([...new Headers(headers)]).map(({ server }, index) =>
      Object.fromEntries(Object.keys(expected[index] ?? server).map((key) => [key, server[key]])),
    );
    assert.deepEqual(lines, expected);
  });
}
