// The snippets of docs/recipes.md, as they are written.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { recorded, recordedPage, uploaded, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { snippet } from '../support/snippets.js';
import { until } from '../support/until.js';
import { collect, getJson, temporaryFolder, upload } from '../support/uploads.js';

const visit = useBrowser();
const recipe = (text) => snippet('docs/recipes.md', text);
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const script = (code) => (_, response) => reply(response, 200, 'text/javascript', code);

/** Bundles `main.jsx` for production, and gives the folder of its source map and the routes of its page. */
async function bundle(files) {
  const folder = temporaryFolder();
  for (const [name, code] of Object.entries({ 'glowbug.js': recipe('// glowbug.js'), ...files }))
    writeFileSync(join(folder, name), code);
  await build({
    absWorkingDir: folder,
    entryPoints: ['main.jsx'],
    outfile: 'out.js',
    alias: { glowbug: pathOf('../../dist/esm/src/index.js') },
    nodePaths: [pathOf('node_modules'), pathOf('../../node_modules')],
    bundle: true,
    minify: true,
    sourcemap: true,
    format: 'esm',
    jsx: 'automatic',
  });
  const routes = {
    '/': '<!doctype html><div id="root"></div><script type="module" src="/out.js"></script>',
    '/out.js': script(readFileSync(join(folder, 'out.js'))),
  };
  return { folder, routes };
}

for (const [kind, Wrapper] of Object.entries({ caught: 'Boundary', uncaught: 'main' })) {
  test(`React's component stack of an error that is ${kind} is mapped to the source`, async (t) => {
    const app = `import { Component } from 'react';
      function Total({ cart }) { return cart.total; }
      function Cart({ cart }) { return <Total cart={cart} />; }
      class Boundary extends Component {
        static getDerivedStateFromError = () => ({ failed: true });
        render = () => (this.state ? null : this.props.children);
      }
      export const App = () => <${Wrapper}><Cart /></${Wrapper}>;`;
    const { folder, routes } = await bundle({ 'main.jsx': recipe('componentStack'), 'app.jsx': app });
    const { site } = await visit(t, routes);
    const sent = await until(() => site.reports[0]);
    const collector = await collect(temporaryFolder(), ['--source-maps', folder]);
    t.after(() => collector.stop());
    await upload(collector.url, sent);
    const { events } = await getJson(`${collector.url}/api/report?id=${sent.id}`);
    const [components, failure] = events.filter(({ error }) => error);
    assert.match(failure.message, /reading 'total'/);
    assert.deepEqual(
      components.error.frames.slice(0, 2).map(({ file, line }) => `${file}:${line}`),
      ['app.jsx:2', 'app.jsx:3'],
    );
  });
}

test("a report passes msw's catch-all handler, with the mocked answer in it", async (t) => {
  const { routes } = await bundle({
    'main.jsx': `${recipe('setupWorker')} await fetch('/api/order', { method: 'POST' }).then((r) => r.text());`,
    'handlers.js': `import { http } from 'msw';
      export const handlers = [http.post('*', () => new Response('mocked', { status: 500 }))];`,
  });
  const worker = readFileSync(pathOf('../../node_modules/msw/lib/mockServiceWorker.js'));
  const { site } = await visit(t, { ...routes, '/mockServiceWorker.js': script(worker) });
  const { http } = await until(() => uploaded(site).find(({ http }) => http?.status === 500));
  assert.equal(http.responseBody.text, 'mocked');
});

test('a worker that is terminated on its answer has stored and sent its failure', async (t) => {
  const work = `async function work(url) { return JSON.parse(await (await fetch(url)).text()); }`;
  const { page, site } = await visit(t, {
    '/': recordedPage(),
    '/worker.js': script(recipe('// worker.js').replace('/vendor/', '/dist/') + work),
    '/api/prices': 'not JSON',
  });
  await page.evaluate(`new Promise((resolve) => {
    const worker = new Worker('/worker.js');
    worker.onmessage = () => resolve(worker.terminate());
    worker.postMessage('/api/prices');
  })`);
  for (const events of [uploaded(site), await recorded(page)]) {
    assert.equal(events.find(({ http }) => http).http.responseBody.text, 'not JSON');
    assert.equal(events.at(-1).error.name, 'SyntaxError');
  }
});
