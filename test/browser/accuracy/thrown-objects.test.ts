import { expect } from 'chai';
import { record } from '../frames.js';

describe('a platform object', () => {
  it('that is thrown says what it is, also where the page has replaced its class', async () => {
    const { of } = await record(async () => {
      const response = await fetch('/api/none');
      const xhr = new XMLHttpRequest();
      const loaded = await new Promise((onload) => {
        Object.assign(xhr, { onload }).open('GET', '/api/none');
        xhr.send();
      });
      const request = new Request('/cart?token=abc', { method: 'PUT' });
      const closed = new CloseEvent('close', { code: 4001, reason: 'Kicked' });
      const wrapped = Object.assign(new Error('Refused'), { response });
      window.Event = window.Request = window.Element = function () {};
      for (const reason of [response, xhr, loaded, request, closed, wrapped]) Promise.reject(reason);
      await until(() => unhandled.length === 6);
    });
    const [response, xhr, loaded, request, closed, wrapped] = of('error');
    expect(response.message).to.match(/Response .*404.*\/api\/none/);
    expect(xhr.message).to.match(/XMLHttpRequest .*404.*\/api\/none/);
    expect(loaded.message).to.match(/ProgressEvent .*load.*404.*\/api\/none/);
    expect(request.message).to.match(/Request .*PUT.*\/cart\?token=\[masked\]/);
    expect(closed.message).to.match(/CloseEvent .*4001.*Kicked/);
    expect(response.error.value).to.include({ __className: 'Response', status: 404 });
    expect(wrapped.error.value.response).to.eql(response.error.value);
  });

  it('that is printed says what it is, but not which key was pressed', async () => {
    const { of } = await record(async () => {
      console.warn('refused', await fetch('/api/none'));
      console.log(new KeyboardEvent('keydown', { key: 'q', code: 'KeyQ' }));
    });
    expect(of('console')[0].message).to.match(/^refused Response .*404.*\/api\/none/);
    expect(of('console')[1].message).to.equal('[KeyboardEvent]');
  });
});

describe('an error in evaluated code', () => {
  it('has a file in its frames, or no frame for that code', async () => {
    const { of } = await record(async () => {
      const source = `new Function('i', 'return i.a.b')({})`;
      const src = reply(source, { type: 'text/javascript' }).replace(/[()']/g, escape);
      document.head.append(Object.assign(document.createElement('script'), { src }));
      await until(() => unhandled.length);
    });
    const { frames } = of('error')[0].error;
    expect(frames.length).to.be.above(0);
    for (const { file } of frames) expect(file).to.match(/^http\S+$/);
  });
});
