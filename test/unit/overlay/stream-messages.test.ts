import assert from 'node:assert/strict';
import { it } from 'node:test';
import { streamMessages } from '../../../overlay/panels/network/stream-messages.js';
import { http, text } from './samples.js';

const read = (type, content, outcome = 'complete') =>
  streamMessages(
    http({ outcome, responseHeaders: [['content-type', type]], responseBody: text(content) }),
  ).map(({ name, data }) => (name ? [name, data] : data));

it('reads server-sent events with names, several lines, comments and any line ending', () => {
  const content = ': ping\r\n\r\nevent: delta\r\nid: 1\r\ndata: a\r\ndata:b\r\n\r\ndata:  c\r\rdata: last';
  assert.deepEqual(read('text/event-stream', content), [['delta', 'a\nb'], ' c', 'last']);
});

it('holds back a message that has partly arrived', () => {
  assert.deepEqual(read('text/event-stream', 'data: a\n\ndata: b\n', 'pending'), ['a']);
  assert.deepEqual(read('application/x-ndjson', '{"a":1}\n{"b"', 'pending'), ['{"a":1}']);
});

it('finds no messages in other bodies', () => assert.deepEqual(read('application/json', '{}\n'), []));
