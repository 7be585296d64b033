import { expect } from 'chai';
import { record, sameWithRecorder } from '../frames.js';

const ending = ({ outcome, responseBody }) => [outcome, responseBody.text, !!responseBody.truncated];

describe('a stream is recorded as far as the page read it', () => {
  it('through pipes, transforms and tees', async () => {
    const { requests } = await record(async () => {
      const body = async (text) => (await fetch(reply(text, { chunked: 1 }))).body;
      const drain = async (stream) => {
        for (const reader = stream.getReader(); !(await reader.read()).done;);
      };
      await (await body('piped')).pipeTo(new WritableStream());
      await drain(
        (await body('decoded')).pipeThrough(new TextDecoderStream()).pipeThrough(new TransformStream()),
      );
      await (await body('teed')).tee()[1].pipeTo(new WritableStream());
    });
    expect(requests.map(ending)).to.eql(
      ['piped', 'decoded', 'teed'].map((text) => ['complete', text, false]),
    );
  });

  it('whole, when it is cancelled or aborted after its last frame', async () => {
    const text = 'data: {"a":1}\n\ndata: [DONE]\n\n';
    const { requests } = await record(
      async (text) => {
        for (const way of ['cancel', 'abort']) {
          const controller = new AbortController();
          const response = await fetch(
            api('partial', { text, type: 'text/event-stream', id: newId() }),
            controller,
          );
          const reader = response.body.getReader();
          await reader.read();
          await (way === 'cancel' ? reader.cancel() : controller.abort());
        }
      },
      '',
      text,
    );
    expect(requests.map(ending)).to.eql(Array(2).fill(['complete', text, false]));
  });

  it('whole, when tRPC aborts a batch that has settled, and not while a call is open', async () => {
    const head = '{"0":[[0],[null,0,0]],"1":[[0],[null,0,1]]}\n';
    const first = '[0,0,[[{"result":0,"more":0}],["result",0,2],["more",1,3]]]\n[2,0,[[7]]]\n[3,1,[[8]]]\n';
    const second = '[1,1,{"message":"No"}]\n';
    const end = '[3,0,[[]]]\n';
    const texts = [head + first + second + end, head + first + end, head + first + second];
    const { requests } = await record(
      async (texts) => {
        for (const text of texts) {
          const controller = new AbortController();
          const response = await fetch(api('partial', { text, type: 'application/json' }), controller);
          await response.body.getReader().read();
          controller.abort();
        }
      },
      '',
      texts,
    );
    expect(requests.map(({ outcome }) => outcome)).to.eql(['complete', 'aborted', 'aborted']);
  });

  it('whole, when tRPC aborts a settled batch of any length', async () => {
    const { requests } = await record(async () => {
      for (const repeat of [5000, 14_000, 50_000]) {
        const controller = new AbortController();
        const [first, last] = ['{"0":[[0],[null,0,0]]}\n[0,0,[["', '"]]]\n'];
        const response = await fetch(api('partial', { first, text: 'ten bytes ', repeat, last }), controller);
        const reader = response.body.getReader();
        for (let left = first.length + repeat * 10 + last.length; left;)
          left -= (await reader.read()).value.length;
        controller.abort();
      }
    });
    expect(requests.map(({ outcome }) => outcome)).to.eql(Array(3).fill('complete'));
  });

  it('as a failure, when it is cut while the page is not reading', async () => {
    const { of } = await record(async () => {
      const reader = await cutAfterRead();
      await pause(3500);
      await failure(reader.read());
    });
    expect(of('http').map((event) => [event.priorityName, ...ending(event.http)])).to.eql([
      ['ERR', 'failed', 'first', true],
    ]);
  });

  it('with its head and its tail, when it is long', async () => {
    const { requests } = await record(async () => {
      const url = reply('data: {"delta":"word"}\n\n', {
        repeat: 8000,
        type: 'text/event-stream',
        last: 'event: error\ndata: overloaded\n\n',
      });
      await (await fetch(url)).body.pipeTo(new WritableStream());
    });
    const { text, size, omitted, truncated } = requests[0].responseBody;
    expect(text).to.match(
      /^data: \{"delta":"word"\}\n[^]*bytes left out[^]*\nevent: error\ndata: overloaded\n\n$/,
    );
    expect([size, truncated]).to.eql([8000 * 24 + 31, true]);
    expect(text.length).to.be.at.most(128 * 1024);
    expect(text.length + omitted).to.be.closeTo(size, 50);
  });
});

describe('a piped stream', () => {
  sameWithRecorder({
    'is locked and used, and gives the same chunks': async () => {
      const response = await fetch(reply('abc'));
      const chunks = [];
      const piping = response.body.pipeTo(
        new WritableStream({ write: (chunk) => void chunks.push(...chunk) }),
      );
      const during = [
        response.body.locked,
        await thrown(() => response.body.getReader()),
        await failure(response.text()),
      ];
      await piping;
      return [during, chunks, response.bodyUsed, response.body.locked];
    },
    'passes on a cut': async () => {
      return failure((await fetch(api('partial', { cut: 1 }))).body.pipeTo(new WritableStream()));
    },
    'closes the connection when its end cancels or fails': async () => {
      const [cancelled, failed] = [newId(), newId()];
      const reader = (await fetch(api('partial', { id: cancelled }))).body
        .pipeThrough(new TextDecoderStream())
        .getReader();
      const first = await reader.read();
      await reader.cancel();
      const sink = new WritableStream({ write: () => Promise.reject(new Error('full')) });
      const why = await failure((await fetch(api('partial', { id: failed }))).body.pipeTo(sink));
      return [first, why, await closes(cancelled), await closes(failed)];
    },
    'is left whole by a pipe with bad arguments': async () => {
      const response = await fetch(reply('abc'));
      const why = await thrown(() => response.body.pipeTo({}));
      return [why.split(':')[0], await response.text()];
    },
  });
});
