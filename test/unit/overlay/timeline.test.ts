import assert from 'node:assert/strict';
import { it } from 'node:test';
import { toEntries } from '../../../overlay/panels/console/console-entries.js';
import { findBursts } from '../../../overlay/panels/network/waterfall.js';
import { compileQuery } from '../../../overlay/state/record/search.js';
import { createTimeline } from '../../../overlay/state/record/timeline.js';
import { until } from '../../support/until.js';
import { event, request, text } from './samples.js';

function follow(context, stored, pending = []) {
  const feed = {
    events: async () => stored,
    pending: () => pending,
    subscribe: (listener) => ((feed.emit = listener), () => {}),
  };
  const timeline = createTimeline(feed);
  context.after(timeline.stop);
  return { feed, timeline, ids: () => timeline.store.state.events.map(({ id }) => id).join(' ') };
}

it('keeps a request in its place as it finishes', async (context) => {
  const at = (id) => request({}, { id, timestamp: 5 });
  const { feed, timeline, ids } = follow(context, [at('a-10')], [at('a-9.pending')]);
  await timeline.load();
  assert.equal(ids(), 'a-9.pending a-10');
  feed.emit(at('a-9'));
  await until(() => ids() === 'a-9 a-10');
});

it('loses and repeats nothing that arrives while the feed is read', async (context) => {
  const [first, second] = [event({ id: 'a-1' }), event({ id: 'a-2' })];
  const { feed, timeline, ids } = follow(context, [first]);
  const loading = timeline.load();
  feed.emit(first);
  feed.emit(second);
  await loading;
  assert.equal(ids(), 'a-1 a-2');
});

it('does not bring back what was cleared while the feed was read', async (context) => {
  const { timeline, ids } = follow(context, [event()]);
  const loading = timeline.load();
  timeline.clear();
  await loading;
  assert.deepEqual([ids(), timeline.store.state.loading], ['', false]);
});

it('drops the oldest events once it holds 10,000', async (context) => {
  const { feed, timeline } = follow(context, []);
  await timeline.load();
  for (let index = 1; index <= 10_005; index++) feed.emit(event({ id: `a-${index}` }));
  await until(() => timeline.store.state.events.length);
  assert.deepEqual([timeline.store.state.events.length, timeline.store.state.events[0].id], [10_000, 'a-6']);
});

it('folds only repeats that are equal in everything', () => {
  const events = [event(), event({ count: 3 }), event({ extra: { id: 1 } }), event({ priority: 3 })];
  assert.deepEqual(
    toEntries(events, []).map(({ count }) => count),
    [4, 1, 1],
  );
});

it('does not fold requests to one URL whose bodies differ', () => {
  const call = (sent, received) => request({ requestBody: text(sent), responseBody: text(received) });
  const calls = [call('a', '1'), call('a', '1'), call('b', '1'), call('b', '2')];
  assert.deepEqual(
    toEntries(calls, []).map(({ count }) => count),
    [2, 1, 1],
  );
});

it('gives requests after a pause a time axis of their own, whatever sockets are open', () => {
  const at = (timestamp, fields) => request(fields, { timestamp });
  const bursts = findBursts([
    at(0, { api: 'websocket', duration: 1e6 }),
    at(100, { duration: 50 }),
    at(5000),
  ]);
  assert.deepEqual(
    [...bursts.values()].map(({ start, end }) => [start, end]),
    [
      [0, 150],
      [0, 150],
      [5000, 5012],
    ],
  );
});

it('searches for all words, phrases and exclusions, as plain text', () => {
  const texts = ['POST /api/Cart?ids[]=1', '{"error":"out of stock"}'];
  const matching = ['', 'cart STOCK', '"out of stock"', 'ids[]=1', 'cart -login', '"error":"out'];
  assert.deepEqual(
    [...matching, '"stock of"', 'cart -stock', 'c.rt'].filter((query) => compileQuery(query)(texts)),
    matching,
  );
});
