import { expect } from 'chai';
import { record } from '../frames.js';

const text = (value, more) => ({ kind: 'text', text: value, size: new Blob([value]).size, ...more });

describe('a request', () => {
  it('has its method, URL, status, headers, bodies, settings and timing, by fetch and by XHR', async () => {
    const { requests, of } = await record(async () => {
      const url = reply('{"id":9007199254740993}', { status: 201, header: 'x-served-by:web-2', delay: 30 });
      await (
        await fetch(url, { method: 'post', body: 'é', headers: { 'X-Mine': 'a' }, credentials: 'include' })
      ).json();
      const xhr = new XMLHttpRequest();
      xhr.open('post', url, false);
      xhr.setRequestHeader('X-Mine', 'a');
      xhr.send('é');
      await pause(100);
    });
    expect(requests.map((request) => request.api)).to.eql(['fetch', 'xhr']);
    for (const request of requests) {
      expect(request).to.deep.include({
        method: 'POST',
        status: 201,
        statusText: 'Created',
        outcome: 'complete',
        requestHeaders: [
          ['x-mine', 'a'],
          ['content-type', 'text/plain;charset=UTF-8'],
        ],
        requestBody: text('é'),
        responseBody: text('{"id":9007199254740993}'),
      });
      expect(request.url).to.match(/^http:\/\/.*\/api\/reply\?/);
      expect(request.responseHeaders).to.deep.include(['x-served-by', 'web-2']);
      expect(request.duration).to.be.above(20);
    }
    expect(requests[0].timing.wait).to.be.above(20);
    expect(requests[0].settings).to.eql({ credentials: 'include' });
    expect(requests[1].settings).to.include({ async: false });
    expect(of('http').map((event) => event.priorityName)).to.eql(['INFO', 'INFO']);
  });

  it('tells abort, time-out, network failure and HTTP errors apart', async () => {
    const { of } = await record(async () => {
      const controller = new AbortController();
      const aborted = failure(fetch(api('hang'), { signal: controller.signal }));
      controller.abort(new Error('typed on'));
      await aborted;
      await failure(fetch(api('hang'), { signal: AbortSignal.timeout(20) }));
      await failure(fetch(api('reset')));
      await sendXhr(api('hang'), { onloadstart: ({ target }) => setTimeout(() => target.abort()) });
      await sendXhr(api('hang'), { timeout: 20 });
      await sendXhr(api('reset'));
      await sendXhr(reply('', { status: 404 }));
      await sendXhr(reply('', { status: 503 }));
    });
    const three = ['aborted INFO', 'timeout ERR', 'failed ERR'];
    expect(of('http').map((event) => `${event.http.outcome} ${event.priorityName}`)).to.eql([
      ...three,
      ...three,
      'complete WARN',
      'complete ERR',
    ]);
  });

  it('by XHR ends when the browser ended it, though that is noticed later', async () => {
    const { result, requests } = await record(async () => {
      const sending = [
        [reply('fast')],
        [reply('slow', { delay: 60 })],
        [OTHER + reply('elsewhere')],
        [api('redirect', { to: '/api/reply' })],
        [`${reply('fragment')}#part`],
        ['data:,text'],
        [api('reset')],
        [api('hang'), { timeout: 30 }],
      ];
      const seen = [];
      for (const args of sending) {
        const start = performance.now();
        await sendXhr(...args);
        seen.push(performance.now() - start);
        await pause(450);
      }
      return seen;
    });
    expect(requests).to.have.length(result.length);
    // The slack is for the page's own listener, which may run just before the recorder's.
    requests.forEach(({ duration, url }, index) => expect(duration, url).to.be.at.most(result[index] + 30));
    expect(requests[1].duration).to.be.above(50);
    expect(requests.at(-1).duration).to.equal(30);
  }).timeout(20_000);

  it('by XHR has failed, not been aborted, when the record is read ahead of its error event', async () => {
    const { requests } = await record(async () => {
      await sendXhr(api('reset'), {
        onreadystatechange: ({ target }) => target.readyState === 4 && glowbug.flush(),
      });
      await sendXhr(api('hang'), { onloadstart: () => setTimeout(() => stop(), 50) });
    });
    expect(requests.map((request) => request.outcome)).to.eql(['failed', 'aborted']);
  });

  it('is logged once in a flood that passes the limits of the queue', async () => {
    const { of } = await record(async () => {
      // The loader's own queue has a lower limit.
      await glowbug.flush();
      fetch(api('hang')).catch(() => {});
      for (let n = 0; n < 2100; n++) {
        fetch(`/api/echo?${n}`, { signal: AbortSignal.abort() }).catch(() => {});
      }
      for (let n = 0; n < 1500; n++) document.body.click();
    }, `capture: { navigation: false }`);
    expect(of('http').map(({ http }) => http.url.split('?')[1] || http.outcome)).to.eql([
      'pending',
      ...Array.from({ length: 2100 }, (_, n) => `${n}`),
    ]);
    expect(of('click')).to.have.length(1500);
  }).timeout(20_000);

  it('says where it was redirected', async () => {
    const { requests } = await record(async () => {
      await (await fetch(api('redirect', { to: '/api/reply' }))).text();
      await sendXhr(api('redirect', { to: '/api/reply' }));
      await sendXhr('/api/reply#part');
    });
    expect(requests.map((request) => request.redirectedTo?.split('/api')[1])).to.eql([
      '/reply',
      '/reply',
      undefined,
    ]);
  });

  it('describes every kind of payload', async () => {
    const { requests } = await record(async () => {
      const form = new FormData();
      form.append('title', 'é');
      form.append('photo', new File(['abc'], 'a.png', { type: 'image/png' }));
      const buffer = new Uint8Array([9, 0, 1, 255]);
      for (const body of [
        form,
        new URLSearchParams('a=b c'),
        new Blob(['blob']),
        buffer.subarray(1),
        { toString: () => 'own' },
      ]) {
        await fetch(api('echo'), { method: 'POST', body });
        await fetch(new Request(api('echo'), { method: 'POST', body }));
        await sendXhr(api('echo'), { method: 'POST', body });
        navigator.sendBeacon(api('echo'), body);
      }
      buffer.fill(7);
      await sendXhr(api('echo'), {
        method: 'POST',
        body: new DOMParser().parseFromString('<a/>', 'text/xml'),
      });
    });
    const expected = [
      {
        kind: 'form',
        size: 5,
        fields: [
          ['title', 'é'],
          ['photo', { fileName: 'a.png', type: 'image/png', size: 3 }],
        ],
      },
      text('a=b+c'),
      text('blob'),
      { kind: 'bytes', base64: 'AAH/', size: 3 },
      text('own'),
    ];
    const all = [...expected.flatMap((body) => Array(4).fill(body)), text('<a/>', { reserialized: true })];
    // WebKit cannot read a Request's form back once it holds a file.
    if (navigator.vendor.includes('Apple')) all[1] = { kind: 'missing', reason: 'unreadable' };
    expect(requests.map((request) => request.requestBody)).to.eql(all);
  });

  it('is logged once for each use of a reused XHR', async () => {
    const { requests } = await record(() =>
      new Promise((resolve) => {
        const xhr = new XMLHttpRequest();
        let count = 0;
        const next = () => (xhr.open('GET', reply(`${count++}`)), xhr.send());
        xhr.onreadystatechange = () => xhr.readyState === 4 && (count < 4 ? next() : resolve());
        next();
        next();
      }).then(() => pause(50)),
    );
    expect(requests.map((request) => request.responseBody?.text ?? request.outcome)).to.eql([
      'aborted',
      '1',
      '2',
      '3',
    ]);
  });

  it('is named by its GraphQL operation', async () => {
    const { requests, of } = await record(async () => {
      const post = (body) => fetch(api('echo'), { method: 'POST', body: JSON.stringify(body) });
      await post({ operationName: 'Cart', query: 'query Cart { cart { id } }' });
      await post({ query: 'fragment F on A { id }\nmutation Pay($id: ID) { pay(id: $id) }' });
      await post([{ query: 'query A { a }' }, { query: 'query B{ b }' }]);
      await fetch(api('echo', { query: 'query Find { a }' }));
      await post({ query: 'red shoes' });
    });
    expect(requests.map((request) => request.operation)).to.eql(['Cart', 'Pay', 'A,B', 'Find', undefined]);
    expect(of('http')[0].message).to.match(/ Cart 200$/);
  });

  it('gets traceparent and the ask for server logs only at the listed origins', async () => {
    const { result, requests } = await record(async () => {
      const sent = async (promise) => (await (await promise).json()).headers;
      return [
        await sent(fetch(api('echo'))),
        await sent(fetch(new Request(api('echo'), { headers: { 'x-a': '1' } }))),
        JSON.parse((await sendXhr(api('echo'))).response).headers,
        await sent(fetch(api('echo'), { headers: { traceparent: 'mine' } })),
        await sent(fetch(OTHER + api('echo'))),
      ];
    }, `tracing: { origins: [location.origin] }, serverLogs: { origins: ['/'] }`);
    for (const headers of result.slice(0, 3)) {
      expect(headers.traceparent).to.match(/^00-[\da-f]{32}-[\da-f]{16}-01$/);
      expect(headers['x-firephp-version']).to.equal('0.7.4');
    }
    expect(result[1]['x-a']).to.equal('1');
    expect(result[3].traceparent).to.equal('mine');
    expect(result[4]).not.to.have.any.keys('traceparent', 'x-firephp-version');
    expect(requests[0].requestHeaders).to.deep.include(['traceparent', result[0].traceparent]);
  });

  it('is left alone when ignored, by its absolute URL', async () => {
    const { requests, result } = await record(async () => {
      await sendXhr('/api/echo?one');
      await fetch('/api/echo?two');
      await fetch('/api/echo?kept');
      return (await (await fetch(new Request('/api/echo?three', { method: 'POST', body: 'whole' }))).json())
        .body;
    }, `capture: { ignore: [location.origin + '/api/echo?one', /two$/g, (url) => url.endsWith('three')] }`);
    expect(requests.map((request) => request.url.split('?')[1])).to.eql(['kept']);
    expect(result).to.equal('whole');
  });

  it('keeps the bodies that the config asks for', async () => {
    const scenario = async () => {
      for (const status of [200, 500])
        await fetch(reply('answer', { status }), { method: 'POST', body: 'ask' });
    };
    const kept = async (bodies) =>
      (await record(scenario, `capture: { bodies: ${bodies} }`)).requests.flatMap((request) =>
        [request.requestBody, request.responseBody].map((body) => body.text ?? body.reason),
      );
    expect(await kept('"failed"')).to.eql(['disabled', 'disabled', 'ask', 'answer']);
    expect(await kept('false')).to.eql(Array(4).fill('disabled'));
  });

  it('has its server’s lines beside it, masked, and not the raw headers', async () => {
    const { of, requests } = await record(async () => {
      const rows = {
        version: '4',
        columns: ['log', 'backtrace', 'type'],
        rows: [[['login', { password: 'hunter2' }], 'a.php : 3', 'warn']],
      };
      await sendXhr(
        api('reply', [
          ['header', `x-chromelogger-data:${btoa(JSON.stringify(rows))}`],
          ['header', 'server-timing:db;dur=5'],
        ]),
      );
    });
    expect(of('server').map((event) => [event.parentId, event.server.type])).to.have.deep.members([
      [of('http')[0].id, 'warn'],
      [of('http')[0].id, 'timing'],
    ]);
    expect(JSON.stringify(of('server')))
      .to.include('[masked]')
      .and.not.include('hunter2');
    expect(`${requests[0].responseHeaders}`).not.to.match(/chromelogger|server-timing/);
  });
});
