import { expect } from 'chai';
import { inFrame, record, recorder } from '../frames.js';

const verdicts = (events) => events.map(({ priorityName, http }) => `${priorityName} ${http.outcome}`);

describe('a request that the page gives up on', () => {
  it('has timed out if the reason says so, and is otherwise aborted', async () => {
    const { of } = await record(async () => {
      for (const reason of [
        new Error('timeout of 50ms exceeded'),
        'Timed out',
        { code: 'ETIMEDOUT' },
        undefined,
        'left the page',
      ]) {
        const controller = new AbortController();
        const request = failure(fetch(api('hang'), controller));
        // The pause begins after the request does, so the request lasts at least as long on any machine.
        await pause(50);
        controller.abort(reason);
        await request;
      }
    });
    expect(verdicts(of('http'))).to.eql([...Array(3).fill('ERR timeout'), ...Array(2).fill('INFO aborted')]);
    for (const { http } of of('http')) expect(http.duration).to.be.at.least(45);
  });

  it('has timed out if a timer that began between open and send aborts it', async () => {
    const { of } = await record(async () => {
      const xhr = new XMLHttpRequest();
      xhr.open('GET', api('hang'));
      xhr.timeout = 1000;
      const timer = pause(xhr.timeout);
      const sendAt = performance.now() + 50;
      while (performance.now() < sendAt);
      xhr.send();
      await timer;
      xhr.abort();
    });
    expect(verdicts(of('http'))).to.eql(['ERR timeout']);
  });

  it('is no failure when its time runs out on a response that was never wanted', async () => {
    const { of } = await record(async () => {
      const controller = new AbortController();
      await fetch(api('partial'), controller);
      controller.abort(new DOMException('signal timed out', 'TimeoutError'));
    });
    expect(verdicts(of('http'))).to.eql(['INFO complete']);
  });
});

describe('a request', () => {
  it('has its caller’s stack if it failed', async () => {
    const { requests } = await record(async function checkOut() {
      await fetch(reply('fine'));
      await (function payByFetch() {
        return fetch(reply('', { status: 500 }));
      })().finally(() => {});
      await sendXhr(reply('', { status: 404 }));
    });
    expect(requests[0].caller).to.equal(undefined);
    expect(requests[1].caller.stack.split('\n')[0]).to.include('payByFetch');
    expect(requests[2].caller.stack).to.include('checkOut');
    expect(requests[2].caller.stack).not.to.include('/dist/glowbug');
  });

  it('keeps its JSON though the page aborts as soon as it has the value', async () => {
    const { requests } = await record(async () => {
      const controller = new AbortController();
      await (await fetch(reply('{"a":1}'), controller)).json();
      controller.abort();
    });
    expect([requests[0].outcome, requests[0].responseBody.text]).to.eql(['complete', '{"a":1}']);
  });

  it('gets the priority that the user gives it', async () => {
    const { of } = await record(async () => {
      for (const status of [404, 503, 500]) await fetch(reply('', { status }));
    }, `capture: { priority: ({ status }) => ({ 404: 'err', 503: 'info' })[status] }`);
    expect(of('http').map((event) => event.priorityName)).to.eql(['ERR', 'INFO', 'ERR']);
  });

  it('from before the recorder started is filled in, and says that it has no body', async () => {
    const { events } = await inFrame(recorder('enabled: false'), async () => {
      await (await fetch(reply('early'))).text();
      await sendXhr(reply('early too'));
      await until(() => performance.getEntriesByType('resource').length > 2);
      await pause(10);
      window.glowbug = glowbug.init({ store: false });
    });
    const requests = events
      .filter((event) => event.http)
      .map(({ http }) => [http.api, http.responseBody.reason]);
    expect(requests).to.eql([
      ['fetch', 'before-start'],
      ['xhr', 'before-start'],
    ]);
  });

  it('keeps its document as it came, though the page changes it', async () => {
    const { requests } = await record(async () => {
      const xhr = await sendXhr(reply('<a>sent</a>', { type: 'text/xml' }), { responseType: 'document' });
      xhr.responseXML.documentElement.textContent = 'changed';
    });
    expect(requests[0].responseBody.text).to.equal('<a>sent</a>');
  });

  it('by XHR with no timing entry ends when the page hears of it', async () => {
    const { requests, result } = await record(async () => {
      const url = URL.createObjectURL(new Blob(['a']));
      const start = performance.now();
      await sendXhr(url);
      return performance.now() - start;
    });
    expect(requests[0].duration).to.be.at.most(result + 2);
  });
});

it('an intercepted navigation is recorded', async function () {
  if (!window.navigation) this.skip();
  const { of } = await record(async () => {
    await pause(0);
    navigation.addEventListener('navigate', (event) => event.intercept());
    await navigation.navigate('/next', { history: 'push' }).finished;
  });
  expect(of('navigation').at(-1).extra).to.eql({ type: 'push', url: `${location.origin}/next` });
});

it('what was typed into a password field is masked under no name', async () => {
  const { requests } = await record(async () => {
    const field = document.documentElement.appendChild(
      Object.assign(document.createElement('input'), { type: 'password' }),
    );
    field.value = 'tr0ub4dor';
    field.dispatchEvent(new Event('input', { bubbles: true }));
    await fetch(api('reply'), { method: 'POST', body: '["ann","tr0ub4dor"]' });
  });
  expect(requests[0].requestBody.text).to.equal('["ann","[masked]"]');
});
