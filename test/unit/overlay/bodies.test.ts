import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import {
  describeSyntaxError,
  ExactNumber,
  ExactObject,
  parseExactJson,
} from '../../../src/core/json/exact-json.js';
import { formatHex } from '../../../overlay/widgets/body/format-hex.js';
import { formatXml } from '../../../overlay/widgets/body/format-xml.js';

function write(value) {
  if (value instanceof ExactNumber) return value.text;
  if (value instanceof ExactObject)
    return `{${value.members.map(([name, member]) => `${JSON.stringify(name)}:${write(member)}`)}}`;
  return Array.isArray(value) ? `[${value.map(write)}]` : JSON.stringify(value);
}

describe('exact JSON', () => {
  it('keeps long numbers, the order of members and repeated names', () => {
    const text = '{"2":12345678901234567890,"1":[1.10,-0,1e400],"2":null,"__proto__":true}';
    assert.equal(write(parseExactJson(text).value), text);
  });

  it('agrees with JSON.parse on what is valid, after any one edit', () => {
    const edit = fc.constantFrom('', ...'{}[]",:\\-.e0 \n\0u');
    fc.assert(
      fc.property(fc.json({ stringUnit: 'binary' }), fc.nat(), edit, (json, place, inserted) => {
        assert.equal(write(parseExactJson(json).value), json);
        const at = place % json.length;
        const text = json.slice(0, at) + inserted + json.slice(at + 1);
        const check = parseExactJson(text).fault ? assert.throws : assert.doesNotThrow;
        check(() => JSON.parse(text));
      }),
      { seed: 3, numRuns: 1000 },
    );
  });

  it('says where it fails, and keeps what came before', () => {
    const text = '{\n  "a": [1, 2],\n  "b": <br>';
    const { value, fault } = parseExactJson(text);
    assert.equal(describeSyntaxError(text, fault), 'Line 3, column 8: expected a value, found "<"');
    assert.equal(write(value), '{"a":[1,2]}');
  });

  it('stops at its depth limit, not at the end of the stack', () => {
    assert.match(parseExactJson('['.repeat(100_000)).fault.expected, /at most 500 levels/);
  });
});

describe('formatted XML', () => {
  it('indents elements and keeps text, comments and CDATA whole', () => {
    const xml =
      '<?xml version="1.0"?><a x="1>2"><b> text </b><c/><!-- <d> --><e><![CDATA[<f>]]></e><g></g></a>';
    assert.deepEqual(formatXml(xml).split('\n'), [
      '<?xml version="1.0"?>',
      '<a x="1>2">',
      '  <b> text </b>',
      '  <c/>',
      '  <!-- <d> -->',
      '  <e><![CDATA[<f>]]></e>',
      '  <g></g>',
      '</a>',
    ]);
  });

  it('knows the HTML elements that never close', () => {
    assert.equal(formatXml('<p>a<br>b</p>', true), '<p>\n  a\n  <br>\n  b\n</p>');
  });

  it('changes nothing but white space, however broken the text', () => {
    const unit = fc.constantFrom(
      '<',
      '>',
      '</',
      '/>',
      'a',
      '"',
      "'",
      ' ',
      '<!--',
      '-->',
      '<![CDATA[',
      ']]>',
      '<a>',
      '</a>',
    );
    fc.assert(
      fc.property(
        fc.string({ unit, maxLength: 30 }),
        (text) => formatXml(text).replace(/\s/g, '') === text.replace(/\s/g, ''),
      ),
      { seed: 4, numRuns: 1000 },
    );
  });
});

it('shows bytes as offset, hex and ASCII', () => {
  const lines = formatHex(Buffer.from('0123456789abcdef\0\xff', 'latin1')).split('\n');
  assert.equal(lines[0], '00000000  30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66  0123456789abcdef');
  assert.match(lines[1], /^00000010 {2}00 ff {44}\.\.$/);
});
