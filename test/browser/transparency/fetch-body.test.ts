import { sameWithRecorder } from '../frames.js';

describe('reading a response', () =>
  sameWithRecorder({
    'text and JSON of odd bytes': async () => {
      const results = [];
      for (const hex of [
        '',
        'efbbbf7b7d',
        'efbbbfefbbbf31',
        'fffe3100',
        'e9ff22',
        '3c623e',
        '7b2261223a317d',
      ]) {
        const url = api('reply', { hex, type: 'text/plain; charset=latin1' });
        results.push(
          await (await fetch(url)).text(),
          await (await arrived(url)).json().catch((error) => `${error}`),
        );
      }
      return results;
    },
    'the other readers': async () => {
      const get = () => fetch(reply('a=1', { type: 'application/x-www-form-urlencoded' }));
      const blob = await (await get()).blob();
      return [
        blob.type,
        await blob.text(),
        [...(await (await get()).formData())],
        [...new Uint8Array(await (await get()).arrayBuffer())],
        [...((await (await get()).bytes?.()) ?? [])],
        await failure((await arrived(reply('a'))).formData()),
      ];
    },
    'reading twice, or while locked': async () => {
      const [used, locked, started] = [
        await fetch(reply('a')),
        await fetch(reply('a')),
        await arrived(reply('a')),
      ];
      await used.text();
      locked.body.getReader();
      const first = started.json();
      return [
        started.bodyUsed,
        await failure(started.text()),
        await failure(first),
        await failure(used.json()),
        await thrown(() => used.clone()),
        await failure(locked.text()),
        await thrown(() => locked.body.getReader()),
      ];
    },
    'a body is whole when read late': async () => {
      const responses = [
        await fetch(reply('late')),
        await fetch(reply('x', { status: 500, repeat: 300000, chunked: 1 })),
      ];
      const early = await fetch(reply('held'));
      const stream = early.body;
      await pause(700);
      return [
        responses.map((one) => one.bodyUsed),
        await responses[0].text(),
        (await responses[1].text()).length,
        early.body === stream,
        stream.locked,
        await new Response(stream).text(),
      ];
    },
    'a chunk arrives before the stream ends': async () => {
      const reader = (await fetch(api('partial', { type: 'text/event-stream' }))).body.getReader();
      return new TextDecoder().decode((await reader.read()).value);
    },
    'every way of cancelling settles and closes the connection': async () => {
      const ways = [
        (response) => response.body.cancel(),
        async (response) => {
          const reader = response.body.getReader();
          await reader.read();
          await reader.cancel();
        },
        async (response) => {
          for await (const chunk of response.body) if (chunk) break;
        },
        (response) => Promise.all(response.body.tee().map((side) => side.cancel())),
        (response) => response.body.pipeThrough(new TextDecoderStream()).cancel(),
        (response) =>
          failure(
            response.body.pipeTo(new WritableStream({ write: () => Promise.reject(new Error('full')) })),
          ),
      ];
      const results = [];
      for (const cancel of ways) {
        const id = newId();
        const outcome = await thrown(async () => cancel(await fetch(api('partial', { id }))));

        results.push([outcome, await closes(id)]);
      }
      return results;
    },
    'a late cancel of an HTTP error closes the connection too': async () => {
      const id = newId();
      const response = await fetch(api('partial', { id, status: 500 }));
      await pause(500);
      await response.body.cancel();

      return closes(id);
    },
    'an unread download keeps its backpressure': async () => {
      const id = newId();
      const response = await fetch(api('flood', { id }));
      await pause(600);
      await window.glowbug?.flush();
      let sent = -1;
      await until(async () => (await pause(500), sent === (sent = (await seenBy(id))[0].sent)));
      await response.body.cancel();
      return sent < 48 * 1024 * 1024;
    },
    'abort during and after the body': async () => {
      const log = [];
      const [during, before] = [new AbortController(), new AbortController()];
      const reading = (await fetch(api('partial'), { signal: during.signal })).text();
      during.abort();
      // Time for the browser to report the rejection, which nothing handles yet.
      await pause(100);
      const response = await fetch(api('partial'), { signal: before.signal });
      before.abort();
      const late = response.json().catch((error) => log.push(`${error}`));
      await Promise.resolve().then(() => log.push('microtask'));
      await late;
      return [await failure(reading), log];
    },
    'a cut connection': async () => {
      const reader = (await fetch(api('partial', { cut: 1 }))).body.getReader();
      const all = async () => {
        while (!(await reader.read()).done);
      };
      const unread = await fetch(api('partial', { cut: 1, status: 500 }));
      return [
        await failure(all()),
        await failure((await fetch(api('partial', { cut: 1 }))).text()),
        await pause(400),
        (await failure(unread.text())).split(':')[0],
      ];
    },
    'the order of read, closed and releaseLock': async () => {
      const log = [];
      const reader = (await fetch(reply('a'))).body.getReader();
      reader.closed.then(() => log.push('closed'));
      // So that the end is there before the read, in both runs.
      await pause(200);
      while (!(await reader.read()).done);
      log.push('done');
      await pause(0);
      const { body } = await fetch(api('partial'));
      const first = body.getReader();
      await first.read();
      const waiting = failure(first.read());
      first.releaseLock();
      return [log, await waiting, body.locked];
    },
    'the order of closed and a read that waits for the end': async () => {
      const log = [];
      const id = newId();
      const reader = (await fetch(api('partial', { id }))).body.getReader();
      reader.closed.then(() => log.push('closed'));
      await reader.read();
      fetch(api('end', { of: id }));
      while (!(await reader.read()).done);
      log.push('done');
      await pause(0);
      return [log, reader.closed === reader.closed];
    },
    'a reader with its own buffer': async () => {
      const { body } = await fetch(reply('abcdef'));
      return thrown(async () => {
        const { value } = await body.getReader({ mode: 'byob' }).read(new Uint8Array(4));
        throw new Error(`read ${value}`);
      });
    },
    'clones are independent': async () => {
      const response = await fetch(reply('{"a":1}'));
      const [one, two] = [response.clone(), response.clone()];
      return [await one.json(), response.bodyUsed, await response.text(), (await two.blob()).size];
    },
    'stream methods keep their identity': async () => {
      const { prototype } = ReadableStream;
      await (await fetch(reply('a'))).body.cancel();
      return [
        prototype.values === prototype[Symbol.asyncIterator],
        prototype.getReader.name,
        Reflect.ownKeys(prototype).length,
      ];
    },
  }));
