import assert from 'node:assert/strict';
import { it } from 'node:test';
import { hasScript, withoutScript } from '../../../src/core/replay/script-content.js';

for (const text of [
  '<SCRIPT\nsrc=//a></script>',
  '<svg/onload=run()>',
  '<svg:script>run()</svg:script>',
  '" autofocus onfocus="run()',
  '<iframe srcdoc="&lt;script>run()&lt;/script>">',
  '<a href="&#x6a;ava&Tab;script&colon;run()">',
  '<a href=\'javascript:void(0);"";run()\'>',
  '<b hx-on:click="run()">',
  '<b hx-vals="js:{a: run()}">',
  '<b hx-trigger="load[run()]">',
  '<b x-init="run()">',
  '<b @click="run()">',
  'data: {"html":"\\u003cscript>run()"}\n\n',
]) {
  it(`finds and never passes on the script in ${JSON.stringify(text)}`, () => {
    for (const form of [text, JSON.stringify({ a: [text] }), JSON.stringify(JSON.stringify([text]))]) {
      assert.ok(hasScript(form), form);
      assert.ok(!hasScript(withoutScript(form) ?? ''), form);
    }
  });
}

for (const text of [
  '<tr hx-get="/rows?page=2" hx-trigger="revealed" hx-vals=\'{"a":1}\'><td class="w-[3px]">one = 1</td></tr>',
  '<a href="javascript:void(0)">&lt;script&gt;</a><img src="data:image/png;base64,AA==">',
  '{"title":"JavaScript: The Good Parts","next":"/users?online=true","id":12345678901234567890}',
])
  it(`leaves ${text} as it is`, () => assert.equal(withoutScript(text), text));

it('disables script inside JSON and keeps the rest exact', () =>
  assert.equal(
    withoutScript('{"id":12345678901234567890,"html":"<b onclick=\\"a()\\">Hi</b>"}'),
    '{"id":12345678901234567890,"html":"<b disabled-onclick=\\"a()\\">Hi</b>"}',
  ));
