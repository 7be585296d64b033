import { expect } from 'chai';
import { record } from '../frames.js';

const bodyOf = async (...args) => (await record(...args)).requests[0].responseBody;
const JSON_TEXT = '{"id":9007199254740993,"name":"é"}';
const WHOLE = { kind: 'text', text: JSON_TEXT, size: 35 };

describe('a fetch response’s body', () => {
  const READS = {
    text: (response) => response.text(),
    json: (response) => response.json(),
    blob: (response) => response.blob(),
    bytes: (response) => response.bytes().then((bytes) => bytes.fill(0)),
    'a transferred buffer': (response) =>
      response.arrayBuffer().then((buffer) => structuredClone(buffer, { transfer: [buffer] })),
    'a reader': async ({ body }) => {
      for (const reader = body.getReader(); (await reader.read()).value?.fill(0););
    },
    'a decoding stream': async ({ body }) => {
      for (
        const reader = body.pipeThrough(new TextDecoderStream()).getReader();
        !(await reader.read()).done;
      );
    },
    'an iterator': async ({ body }) => {
      if (body.values) for await (const chunk of body) chunk.fill(0);
      else for (const reader = body.getReader(); !(await reader.read()).done;);
    },
    'one side of a tee': async ({ body }) => {
      const [left, right] = body.tee();
      left.cancel();
      for (const reader = right.getReader(); !(await reader.read()).done;);
    },
    'a clone': (response) => response.clone().text(),
    'text after a look at the stream': (response) => response.body && response.text(),
    'text, late': (response) => pause(700).then(() => response.text()),
    'nothing at all': () => {},
  };
  for (const [name, read] of Object.entries(READS)) {
    it(`is whole when read by ${name}`, async () => {
      const scenario = async (source, text) =>
        void (await eval(source)(await fetch(reply(text, { chunked: 1 }))));
      expect(await bodyOf(scenario, '', `(${read})`, JSON_TEXT)).to.eql(WHOLE);
    });
  }

  it('explains an HTTP error that the page never reads, even if it aborts soon after', async () => {
    const { requests } = await record(async () => {
      const controller = new AbortController();
      await fetch(reply('locked', { status: 500, chunked: 1, header: 'cache-control:no-store' }), {
        signal: controller.signal,
      });
      await pause(150);
      controller.abort();
    });
    expect(requests[0]).to.deep.include({
      status: 500,
      outcome: 'complete',
      responseBody: { kind: 'text', text: 'locked', size: 6 },
    });
  });

  it('is kept when the page aborts after reading it', async () => {
    const { requests } = await record(async () => {
      const controller = new AbortController();
      await (await fetch(reply('done'), { signal: controller.signal })).text();
      controller.abort();
    });
    expect([requests[0].outcome, requests[0].responseBody.text]).to.eql(['complete', 'done']);
  });

  it('is the raw text when the page’s JSON parse fails', async () => {
    expect(
      (await bodyOf(async () => failure((await fetch(reply('<b>Warning</b>{}'))).json()))).text,
    ).to.equal('<b>Warning</b>{}');
  });

  it('is a form, or binary data', async () => {
    const { requests } = await record(async () => {
      await (await fetch(reply('a=1', { type: 'application/x-www-form-urlencoded' }))).formData();
      await (await fetch(api('reply', { hex: '00ff10', type: 'image/x-icon' }))).blob();
    });
    expect(requests.map((request) => request.responseBody)).to.eql([
      { kind: 'form', fields: [['a', '1']], size: 1 },
      { kind: 'bytes', base64: 'AP8Q', size: 3 },
    ]);
  });

  it('keeps what was read before a cancel or a cut', async () => {
    const { requests } = await record(async () => {
      const cancelled = (await fetch(api('partial'))).body.getReader();
      await cancelled.read();
      await cancelled.cancel();
      await failure((await cutAfterRead()).read());
    });
    expect(requests.map((request) => request.outcome)).to.eql(['aborted', 'failed']);
    expect(requests.map((request) => request.responseBody)).to.eql(
      [5, 1000].map((size) => ({ kind: 'text', text: 'first', size, truncated: true })),
    );
  });

  it('says why it is missing', async () => {
    const { requests } = await record(async () => {
      await fetch(OTHER + reply('a'), { mode: 'no-cors' });
      await fetch(api('partial'));
      await new Response((await fetch(reply('a'))).body).text();
      // Firefox would hold a second request for the same URL while the first is open.
      await (await fetch(api('partial', { id: newId() }))).body.cancel();
      await fetch(reply('', { status: 204 }));
    });
    expect(requests.map((request) => request.responseBody?.reason)).to.eql([
      'opaque',
      'unread',
      'stream',
      'interrupted',
      undefined,
    ]);
  });
});

describe('by fetch and by XHR, a body', () => {
  it('is read in its declared charset', async () => {
    const { requests } = await record(async () => {
      const url = api('reply', { hex: '93fa967b', type: 'text/plain; charset=shift_jis' });
      await (await fetch(url)).text();
      await sendXhr(url);
      await sendXhr(url, { responseType: 'arraybuffer' });
    });
    expect(requests.map((request) => request.responseBody)).to.eql(
      Array(3).fill({ kind: 'text', text: '日本', size: 4 }),
    );
  });

  it('is cut between characters at the cap, and keeps its full size', async () => {
    const { requests } = await record(async () => {
      const [url, body] = [reply('😀', { repeat: 50000, gzip: 1 }), '😀'.repeat(50000)];
      await (await fetch(url, { method: 'POST', body })).text();
      await sendXhr(url, { method: 'POST', body });
      await sendXhr(url, { method: 'POST', body: new Blob([body]), responseType: 'blob' });
      await fetch(new Request(url + '&status=500', { method: 'POST', body }));
    }, 'capture: { maxBodyBytes: 10 }');
    const cut = { kind: 'text', text: '😀😀', size: 200000, truncated: true };
    expect(requests.flatMap((request) => [request.requestBody, request.responseBody])).to.eql(
      Array(8).fill(cut),
    );
  });
});

describe('an XHR response’s body', () => {
  it('is kept for every responseType', async () => {
    const { requests } = await record(async () => {
      for (const responseType of ['', 'text', 'arraybuffer', 'blob', 'document'])
        await sendXhr(reply('<a>1</a>', { type: 'text/xml' }), { responseType });
      for (const text of ['0', 'null', '{']) await sendXhr(reply(text), { responseType: 'json' });
    });
    expect(requests.map(({ responseBody }) => responseBody.text ?? responseBody.reason)).to.eql([
      ...Array(5).fill('<a>1</a>'),
      '0',
      'unreadable',
      'unreadable',
    ]);
  });

  it('is as it arrived, though the page’s first handler changes it', async () => {
    const scenario = () =>
      sendXhr(reply('{"a":1}'), {
        responseType: 'json',
        onreadystatechange: ({ target }) => target.response && (target.response.a = 2),
      }).then(() => {});
    expect((await bodyOf(scenario)).text).to.equal('{"a":1}');
  });
});
