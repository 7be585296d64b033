import assert from 'node:assert/strict';
import { test } from 'node:test';
import { init } from '../../src/index.js';

test('outside a page the client patches, keeps and writes nothing', async (t) => {
  const nativeFetch = fetch;
  const write = t.mock.fn();
  const client = init({ upload: { url: '/reports' }, writers: [{ write }] });
  client.logger.err('text');
  for (const method of ['open', 'close', 'flush', 'clear']) await client[method]();
  assert.deepEqual(await client.events(), []);
  assert.deepEqual((await client.har()).log.entries, []);
  await assert.rejects(client.report(), /^Error: Glowbug: report\(\)/);
  assert.deepEqual([fetch, write.mock.callCount()], [nativeFetch, 0]);
  await client.stop();
});

for (const [config, message] of [
  ['/reports', /config is "\/reports"; expected an object/],
  [{ uplaod: {} }, /config\.uplaod is {}; expected .*upload/],
  [{ upload: { url: 5 } }, /config\.upload\.url is 5; expected text/],
  [{ upload: { url: '/r', on: 'loud' } }, /config\.upload\.on is "loud"; expected a priority/],
  [{ capture: { bodies: 'some' } }, /config\.capture\.bodies is "some"; expected "all" or "failed" or false/],
  [{ store: { maxEvents: -1 } }, /config\.store\.maxEvents is -1; expected a number above 0/],
  [{ redact: [1] }, /config\.redact\[0\] is 1; expected text or a RegExp/],
  [{ serverLogs: { origins: ['*'] } }, /config\.serverLogs\.origins\[0\] is "\*"; expected an origin/],
]) {
  test(`init refuses ${JSON.stringify(config)}, on a server too`, () => {
    assert.throws(() => init(config), { name: 'TypeError', message });
  });
}
