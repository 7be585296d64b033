import { expect } from 'chai';
import { record } from '../frames.js';

const summary = ({ frame, count }) =>
  [frame.type, frame.name, frame.code, frame.body?.text ?? frame.body?.base64, count]
    .filter(Boolean)
    .join(' ');

describe('a WebSocket', () => {
  it('has its frames in order, masked, under its connection', async () => {
    const { of } = await record(async () => {
      const socket = new WebSocket(OTHER.replace('http', 'ws') + '/socket');
      await new Promise((resolve) => (socket.onopen = resolve));
      for (const data of ['{"token":"abc"}', new Uint8Array([0, 255])]) {
        socket.send(data);
        await new Promise((resolve) => (socket.onmessage = resolve));
      }
      socket.send('bye');
      await new Promise((resolve) => (socket.onclose = resolve));
      await until(async () => (await glowbug.events()).filter((event) => event.frame).length === 6);
    });
    expect(of('http')[0].http).to.include({ api: 'websocket', status: 101, outcome: 'complete' });
    expect(of('frame').map(summary)).to.eql([
      'sent {"token":"[masked]"}',
      'received {"token":"[masked]"}',
      'sent AP8=',
      'received AP8=',
      'sent bye',
      'closed 4000 done',
    ]);
    expect(new Set(of('frame').map((event) => event.parentId))).to.eql(new Set([of('http')[0].id]));
  });

  it('cannot flush the record by chatter: it keeps the first frames, the last, and a count', async () => {
    const { of } = await record(async () => {
      const socket = new WebSocket(OTHER.replace('http', 'ws') + '/socket');
      await new Promise((resolve) => (socket.onopen = resolve));
      // The loader's own queue has a lower limit.
      await glowbug.flush();
      for (let index = 0; index < 3000; index++) socket.send(`${index}`);
      socket.send('bye');
      await new Promise((resolve) => (socket.onclose = resolve));
    });
    const frames = of('frame');
    expect(frames).to.have.length(121);
    expect(frames.reduce((sum, event) => sum + (event.count ?? 1), 0)).to.equal(6002);
    expect(frames.map(summary)).to.include.members(['sent 0', 'received 2999', 'closed 4000 done']);
  });

  it('that cannot connect is a failure, unless the page closed it', async () => {
    const { requests } = await record(async () => {
      await new Promise(
        (resolve) => (new WebSocket(OTHER.replace('http', 'ws') + '/nothing').onclose = resolve),
      );
      new WebSocket(OTHER.replace('http', 'ws') + '/socket').close();
    });
    expect(requests.map((request) => request.outcome)).to.eql(['failed', 'aborted']);
  });
});

describe('an EventSource', () => {
  it('has its messages, named ones too', async () => {
    const { of } = await record(async () => {
      const source = new EventSource(
        api('partial', { type: 'text/event-stream', text: 'data: one\n\nevent: price\ndata: two\n\n' }),
      );
      source.addEventListener('price', () => {});
      await new Promise((resolve) => source.addEventListener('price', resolve));
      source.close();
    });
    expect(of('http')[0].http).to.include({ api: 'eventsource', status: 200 });
    expect(of('frame').map(summary)).to.eql(['received message one', 'received price two']);
  });
});
