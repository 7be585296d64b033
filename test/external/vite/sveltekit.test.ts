// SvelteKit writes its own HTML, so its template has the tag.
import assert from 'node:assert/strict';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { freePort, startDaemon } from '../../services/daemons.js';
import { launchChromium } from '../../support/browsers.js';
import { routesOf, writeFiles } from '../../support/collector.js';
import { until } from '../../support/until.js';
import { run } from '../../support/uploads.js';

const MODULES = fileURLToPath(new URL('../node_modules', import.meta.url));
const VITE = join(MODULES, 'vite/bin/vite.js');
const PLUGIN = new URL('../../../dist/esm/src/node/vite/index.js', import.meta.url);

const root = writeFiles({
  'package.json': '{ "type": "module" }',
  'svelte.config.js': 'export default {};',
  'vite.config.js': `import { sveltekit } from '@sveltejs/kit/vite';
    const { default: glowbug } = await import(/* @vite-ignore */ process.env.PLUGIN);
    export default { cacheDir: '.vite', server: { fs: { strict: false } }, plugins: [sveltekit(), glowbug({ build: true })] };`,
  'src/app.html': `<!doctype html><head><script src="/__glowbug/recorder.js"></script>%sveltekit.head%</head>
    <body><div>%sveltekit.body%</div></body>`,
  'src/routes/+page.svelte': `<script>
    function pay(cart) {
      return cart.lines.length;
    }
    </script>
    <button onclick={() => pay({})}>Pay</button>`,
});
symlinkSync(MODULES, join(root, 'node_modules'));
const options = { cwd: root, env: { ...process.env, PLUGIN: PLUGIN.href } };

test("in development, a component's failure is collected with its source", async (t) => {
  const port = await freePort();
  const flags = ['--configLoader', 'native', '--host', '127.0.0.1', '--port', `${port}`];
  t.after(await startDaemon(process.execPath, [VITE, ...flags], port, options));
  const browser = await launchChromium({ shell: true });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  const { list } = routesOf(`http://127.0.0.1:${port}/__glowbug`);
  const { frame } = await until(async () => {
    // The button does nothing until the page has been hydrated.
    await page.click('button').catch(() => {});
    return (await list('causes'))[0];
  });
  assert.deepEqual([frame.file, frame.line, frame.function], ['src/routes/+page.svelte', 3, 'pay']);
});

test('a build has the recorder at the address of the same tag', async () => {
  const { code, stderr } = await run(process.execPath, [VITE, 'build', '--configLoader', 'native'], options);
  assert.equal(code, 0, stderr);
  assert.ok(readdirSync(join(root, '.svelte-kit/output/client/__glowbug')).includes('recorder.js'));
});
