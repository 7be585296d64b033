// A report's script runs only when it is trusted.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { describe, it } from 'node:test';
import { event, request, text } from '../unit/overlay/samples.js';
import { replay, responds } from './pages.js';

const routes = {
  '/jquery.js': responds(await readFile('node_modules/jquery/dist/jquery.min.js', 'utf8'), 'text/javascript'),
};
const IMAGE = '<img src=x onerror=ran=1>';
const GET = "fetch('/api/cart').then((response) => response.text())";

function reportOf({ body = '', type = 'text/plain', path = '/', stored = {} }) {
  const events = [
    event({ source: 'navigation', extra: { type: 'load', url: `https://shop.example${path}` } }),
    request({ responseBody: text(body), responseHeaders: [['content-type', type]], duration: 0 }),
    event({
      source: 'error',
      priority: 3,
      message: 'Error: boom',
      error: { name: 'Error', message: 'boom' },
    }),
  ];
  return { v: 1, id: 'K7QF', events, storage: { local: stored, session: {} } };
}

const run = (code, content, options = {}) =>
  replay(reportOf(content), {
    html: `<script src="/jquery.js"></script><p id=out></p><script>${code}</script>`,
    routes,
    isQuick: true,
    ...options,
  });

describe('script in a report', { concurrency: 4 }, () => {
  for (const [name, code, content] of [
    [
      'a script element',
      "$.get('/api/cart', (html) => $(out).html(html))",
      { body: '<script>ran = 1</script>', type: 'text/html' },
    ],
    [
      'a handler inside JSON',
      `${GET}.then((json) => (out.innerHTML = JSON.parse(json).note))`,
      { body: JSON.stringify({ note: IMAGE }).replace('<', '\\u003c') },
    ],
    [
      'a script file',
      "$.ajax('/api/cart', { dataType: 'script', cache: true, headers: { a: 1 } })",
      { body: 'ran = 1', type: 'text/javascript' },
    ],
    [
      'text for eval',
      `${GET}.then((json) => eval(JSON.parse(json).next))`,
      { body: '{"next":"window.ran = 1"}' },
    ],
    [
      'a module in a blob',
      `${GET}.then((code) => import(URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))))`,
      { body: 'window.ran = 1' },
    ],
    ['a link', `${GET}.then((url) => (location.href = url))`, { body: 'java\tscript:void(ran = 1)' }],
    ['a stored value', 'out.innerHTML = localStorage.note', { stored: { note: IMAGE } }],
    [
      'the URL',
      'out.innerHTML = decodeURIComponent(location.hash)',
      { path: `/#${encodeURIComponent(IMAGE)}` },
    ],
  ]) {
    it(`runs from ${name} only when trusted`, async () => {
      const [untrusted, trusted] = await Promise.all([
        run(code, content),
        run(code, content, { trust: true }),
      ]);
      assert.equal(untrusted.ran, undefined);
      assert.match(untrusted.output, /^unknown: .*--trust/m);
      assert.equal(trusted.ran, 1);
    });
  }

  it('runs when the developer’s server sends the same', async () => {
    const body = `${IMAGE}<p>Hello</p>`;
    const options = { routes: { ...routes, '/api/cart': responds(body, 'text/html') } };
    const { ran, outcome } = await run(`${GET}.then((html) => (out.innerHTML = html))`, { body }, options);
    assert.deepEqual([ran, outcome], [1, 'not reproduced']);
  });

  it('does not keep a plain fragment, or the page’s own eval and workers, from working', async () => {
    const code = `${GET}.then((json) => {
      const local = JSON.parse(json);
      out.innerHTML = eval('local.html');
      const worker = new Worker(URL.createObjectURL(new Blob(['postMessage(eval("1"))'], { type: 'text/javascript' })));
      worker.onmessage = () => out.querySelector('[hx-get]') && boom();
    })`;
    const body = JSON.stringify({
      html: '<a hx-get="/more" href="javascript:void(0)">More</a>',
      formula: 'sum(a, b)',
    });
    assert.match((await run(code, { body }, { isQuick: false })).output, /^reproduced/m);
  });
});
