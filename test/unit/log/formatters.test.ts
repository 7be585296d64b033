import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { datePattern, jsonFormatter, simpleFormatter, xmlFormatter } from '../../../src/index.js';
import { eventWith, ISO, SEEDED } from './samples.js';

const simple = (format, fields) => simpleFormatter({ format })(eventWith(fields));

test('simple has a default format, which leaves out an empty extra and encodes another once', () => {
  assert.equal(simple(), `${ISO} INFO (6): there`);
  assert.equal(simple(undefined, { extra: { a: { b: 'é/' } } }), `${ISO} INFO (6): there {"a":{"b":"é/"}}`);
});

test('simple fills fields, members of extra and paths, and leaves unknown names', () => {
  assert.equal(simple('hello %message%'), 'hello there');
  const fields = { extra: { info: 0, message: 'shadowed' }, http: { status: 500 } };
  assert.equal(simple('%message% %info% %extra.info% %http.status%', fields), 'there 0 0 500');
  assert.equal(simple('100% %no.such% %constructor%'), '100% %no.such% %constructor%');
});

test('simple neither expands nor breaks the line for what a message holds', () => {
  assert.equal(simple('%message%', { message: '%id% $& a\nb\x1b[2J' }), '%id% $& a\\nb\\u001b[2J');
});

test('json is the whole event on one line', () => {
  const event = eventWith({ message: 'a\n\u2028\x85b', extra: { zip: '01234' } });
  const line = jsonFormatter()(event);
  assert.match(line, /^[ -~]+$/);
  assert.deepEqual(JSON.parse(line), { ...event, timestamp: ISO });
});

test('xml has every field, but for an empty extra', () => {
  assert.equal(
    xmlFormatter()(eventWith({ message: 'informational message' })),
    `<logEntry><id>a-1</id><timestamp>${ISO}</timestamp><priority>6</priority><priorityName>INFO</priorityName>` +
      '<message>informational message</message><source>app</source></logEntry>',
  );
});

test('xml takes a root element and a map of elements', () => {
  const format = xmlFormatter({ rootElement: 'log', elementMap: { msg: 'message', level: 'priorityName' } });
  assert.equal(
    format(eventWith({ message: 'informational message' })),
    '<log><msg>informational message</msg><level>INFO</level></log>',
  );
});

test('xml nests objects and lists, and mends names', () => {
  const format = xmlFormatter({ elementMap: { cart: 'cart' } });
  assert.equal(
    format(eventWith({ extra: { cart: { '1 a': [']]>', null] } } })),
    '<logEntry><cart><_1_a><item>]]&gt;</item><item></item></_1_a></cart></logEntry>',
  );
});

const XML_CHARACTERS = /^[\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u;
const XML_LEAF = /<([A-Za-z_][\w.-]*)>(?:[^<>&]|&(?:lt|gt|amp|#\d+);)*<\/\1>/g;

/** Stricter than XML, where a DOM library would forgive: one root, matching tags, legal characters. */
function assertWellFormed(xml) {
  assert.match(xml, XML_CHARACTERS);
  for (const [, code] of xml.matchAll(/&#(\d+);/g)) assert.match(String.fromCharCode(code), XML_CHARACTERS);
  let rest = xml;
  for (let before; before !== rest;) rest = (before = rest).replace(XML_LEAF, '\0');
  assert.equal(rest, '\0');
}

test('xml is well-formed and on one line for any text, names and extra', () => {
  const awkward = fc.constantFrom(...'<>&"\'\0\x0b\r\n\uffff: -1', '\ud800', '\udc00', ']]>', '&lt;', '<!--');
  const unit = fc.oneof(awkward, fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }));
  const text = fc.string({ unit });
  const extra = fc.dictionary(text, fc.jsonValue({ stringUnit: unit, maxDepth: 3 }));
  fc.assert(
    fc.property(text, text, extra, (rootElement, message, extra) => {
      const xml = xmlFormatter({ rootElement })(eventWith({ message, extra }));
      assertWellFormed(xml);
      assert.doesNotMatch(xml, /[\r\n]/);
    }),
    SEEDED,
  );
});

test('every formatter takes a timestampFormat', () => {
  for (const create of [simpleFormatter, jsonFormatter, xmlFormatter]) {
    assert.match(create({ timestampFormat: datePattern('d/m/Y') })(eventWith()), /07\/09\/2016/);
  }
});

test('datePattern knows its letters, and a backslash keeps one', () => {
  assert.equal(
    datePattern('Y-m-d H:i:s.v N U c \\Y x')(new Date(ISO)),
    `2016-09-07 13:58:01.250 3 1473256681 ${ISO} Y x`,
  );
  assert.equal(datePattern('N')(new Date('2016-09-11')), '7');
});
