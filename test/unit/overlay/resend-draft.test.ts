import assert from 'node:assert/strict';
import { it } from 'node:test';
import { maskedValues, toDraft, toFetchArguments } from '../../../overlay/panels/network/resend-draft.js';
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

it('asks for each masked value by name, and escapes the answer for its place', () => {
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
