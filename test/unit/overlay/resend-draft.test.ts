import assert from 'node:assert/strict';
import { it } from 'node:test';
import { maskedValues, toDraft, toFetchArguments } from '../../../overlay/panels/network/resend-draft.js';
import { keepLineBreaks } from '../../../overlay/platform/line-breaks.js';
import { toRepeatable } from '../../../src/core/http/repeatable-request.js';
import { http, text } from './samples.js';

const SECRET = 'a"b&<c';

function resend(fields) {
  const original = toRepeatable(http({ method: 'POST', ...fields }));
  const draft = toDraft(original);
  const masked = maskedValues(draft, original);
  assert.throws(() => toFetchArguments(draft, original, {}), /masked value .* is still missing/);
  const [url, init] = toFetchArguments(
    draft,
    original,
    Object.fromEntries(masked.map(({ id }) => [id, SECRET])),
  );
  return { labels: masked.map(({ label }) => label), url, ...init };
}

it('asks for each masked value by name, and escapes the value for its place', () => {
  const { labels, url, headers, body } = resend({
    url: 'https://shop.example/?api_key=%5Bmasked%5D',
    requestHeaders: [
      ['accept', '*/*'],
      ['authorization', 'Bearer [masked]'],
    ],
    requestBody: text('{"password":"[masked]","pin":"[masked]"}'),
  });
  assert.deepEqual(labels, ['api_key (url)', 'authorization (headers)', 'password (body)', 'pin (body)']);
  assert.equal(new URL(url).searchParams.get('api_key'), SECRET);
  assert.deepEqual(headers[1], ['authorization', `Bearer ${SECRET}`]);
  assert.deepEqual(JSON.parse(body), { password: SECRET, pin: SECRET });
});

it('escapes for forms and XML too', () => {
  const typed = (type, requestBody) => resend({ requestHeaders: [['content-type', type]], requestBody });
  const form = { kind: 'form', fields: [['password', '[masked]']], size: 1 };
  assert.equal(
    new URLSearchParams(typed('application/x-www-form-urlencoded', form).body).get('password'),
    SECRET,
  );
  assert.equal(typed('multipart/form-data', form).body.get('password'), SECRET);
  assert.equal(typed('text/xml', text('<pin>[masked]</pin>')).body, '<pin>a&#34;b&#38;&#60;c</pin>');
});

it('names a mask in the URL of a multipart request after the URL, and one in a field after the field', () => {
  const fields = [
    ['title', 'Tent'],
    ['password', '[masked]'],
  ];
  const { labels } = resend({
    url: 'https://shop.example/?api_key=%5Bmasked%5D',
    requestBody: { kind: 'form', fields, size: 1 },
  });
  assert.deepEqual(labels, ['api_key (url)', 'password (form)']);
});

it('keeps each value with its name when another mask is deleted, and can send a number', () => {
  const requestBody = text('{"password":"[masked]","pin":"[masked]","token":"[masked]"}');
  const original = toRepeatable(http({ method: 'POST', requestBody }));
  const draft = toDraft(original);
  const ids = maskedValues(draft, original).map(({ id }) => id);
  const entered = Object.fromEntries(ids.map((id, index) => [id, `${index}`]));
  draft.body = '{"pin":"[masked]","token":"[masked]"}';
  assert.equal(toFetchArguments(draft, original, entered, [ids[1]])[1].body, '{"pin":1,"token":"2"}');
});

it('keeps the line breaks of a body that is edited in a text area', () => {
  assert.equal(keepLineBreaks('a,b\r\n"1\n2",3\r\n', 'a,b\n"1\n2",4\n5\n'), 'a,b\r\n"1\n2",4\r\n5\r\n');
});
