import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { checkedEvent, withSoundDetails } from '../../../src/core/formats/events/checked-event.js';

const http = {
  api: 'fetch',
  method: 'GET',
  url: 'https://shop.test/',
  outcome: 'complete',
  status: 200,
  duration: 3,
  requestHeaders: [],
  responseHeaders: [['a', 'b']],
  requestBody: { kind: 'missing', reason: 'before-start' },
  responseBody: { kind: 'text', text: 'a', size: 9, truncated: true, omitted: 8 },
  caller: { stack: 'at pay', frames: [{ function: 'pay', file: 'a.js', line: 1, column: 2 }] },
};
const event = {
  id: 'a-1',
  timestamp: 1,
  priority: 6,
  priorityName: 'INFO',
  message: 'm',
  extra: {},
  source: 'http',
  http,
};
const asJson = (value) => JSON.parse(JSON.stringify(value));

test('a sound event passes whole', () => {
  assert.deepEqual(asJson(checkedEvent(event, 0)), event);
  assert.equal(withSoundDetails(event), event);
});

test("a store keeps a newer recorder's values and members", () => {
  const newer = { ...event, http: { ...http, api: 'webtransport', more: 1 } };
  assert.equal(withSoundDetails(newer), newer);
});

test('details with a member of the wrong type move to extra', () => {
  const wrong = [
    { caller: { stack: 'a', frames: [7] } },
    { status: '200' },
    { responseBody: { kind: 'new', reason: 'a' } },
  ];
  for (const members of wrong) {
    const details = { ...http, ...members };
    const sound = withSoundDetails({ ...event, http: details });
    assert.deepEqual([sound.http, sound.extra], [undefined, { 'malformed http': details }]);
  }
});

test('whatever is repaired is sound', () => {
  const key = fc.constantFrom(...Object.keys(http), 'frames', 'cause', 'body', 'value');
  const details = fc.dictionary(key, fc.jsonValue({ maxDepth: 2 }));
  const isSound = (any) => {
    const repaired = asJson(checkedEvent({ http: any, error: any, frame: any, server: any }, 0));
    return withSoundDetails(repaired) === repaired;
  };
  fc.assert(fc.property(details, isSound), { seed: 1, numRuns: 200 });
});
