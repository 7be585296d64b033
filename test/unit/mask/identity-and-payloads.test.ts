import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maskProcessor } from '../../../src/core/mask/mask-processor.js';

const processor = maskProcessor();
const maskBody = (text, more) =>
  processor({ message: '', extra: {}, http: { responseBody: { kind: 'text', text, ...more } } }).http
    .responseBody.text;

/** What must go is between « and ». */
for (const marked of [
  'Pay to «DE89370400440532013000», or «GB82 WEST 1234 5698 7654 32» TODAY',
  'A wrong check digit in DE89370400440532013001',
  '{"passportNumber":"«X1234567»","national_id":"«850412-1234»","accountNumber":"«12345678»","accountId":"a1","taxRate":"19"}',
  'iban=«none-of-yours»&account=main',
  'POST /services/T0123ABCD/B0456EFGH/«a1B2c3D4e5F6g7H8i9J0k1L2»',
  '[["x-wp-nonce","«3f2a1b9c8d»"],["nonce","17"]]',
  '42["authenticate","«s3ssion»"]',
  '42["chat",{"auth":"ok"}]',
  'AuthApiError: Invalid Refresh Token: Already Used',
  '1:["$","label",null,{"children":["Password ",["$","input",null,{"type":"password"}]]}]',
  '0:["",{"children":["reset-password",{"children":["__PAGE__",{}]}]}]',
  '2:{"token":"$undefined","session":"$5","apiKey":"«abc»"}',
  '[{"data":1},["ShallowReactive",2],{"name":3,"token":4,"password":-1},"Ann","«s3cr3t»"]',
  '[{"_1":2,"_3":4},"token","«s3cr3t»","name","Ann"]',
]) {
  test(marked, () => {
    assert.equal(maskBody(marked.replace(/[«»]/g, '')), marked.replace(/«.*?»/g, '[masked]'));
  });
}

test("a text row of React's keeps a true length", () => {
  const row = (text) => `1:T${Buffer.byteLength(text).toString(16)},${text}`;
  assert.equal(
    maskBody(`0:"$1"\n${row('é?token=abc\nmore')}2:[]\n`),
    `0:"$1"\n${row('é?token=[masked]\nmore')}2:[]\n`,
  );
});

test('the end of a body that was cut is masked if a secret may begin so', () => {
  for (const end of ['4111 1111 11', 'DE8937040', 'eyJhbGciOi', 'ghp_Xk29'])
    assert.equal(maskBody(`a ${end}`, { truncated: true }), 'a [masked]');
  assert.equal(maskBody('see https://ann:hunt', { truncated: true }), 'see https://[masked]');
  assert.equal(maskBody('{"id":1234567', { truncated: true }), '{"id":1234567');
});
