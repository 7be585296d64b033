// Records a shop with the released recorder, and saves its uploads, the released collector's database and that
// collector's responses: node --import tsx make-1f82cbf.ts path/to/its/dist
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { transform } from 'esbuild';
import { launchChromium } from '../../../../support/browsers.js';
import { routesOf, writeFiles } from '../../../../support/collector.js';
import { recordedPage } from '../../../../support/e2e.js';
import { reply, startSite } from '../../../../support/site.js';
import { until } from '../../../../support/until.js';
import { startServerProcess, temporaryFolder, upload } from '../../../../support/uploads.js';

const SOURCE = `window.total = function total(cart) {
  return cart.items.length;
};
window.reserve = function reserve(id) {
  throw new Error('No stock for item ' + id);
};
window.ship = function ship(order) {
  return order.address.city;
};`;

const dist = process.argv[2];
const { code, map } = await transform(SOURCE, { minify: true, sourcemap: true, sourcefile: 'src/cart.js' });
const pageOf = (release, user) =>
  recordedPage(
    { upload: { url: '/reports' }, overlay: false, release, user },
    '<script src="/app.js"></script>',
  );
const site = await startSite({
  '/ann': pageOf('2.0', { id: 7, email: 'ann@example.com' }),
  '/guest': pageOf('1.0'),
  '/app.js': (_, response) => reply(response, 200, 'text/javascript', code),
  '/dist/glowbug.min.js': (_, response) =>
    reply(response, 200, 'text/javascript', readFileSync(join(dist, 'glowbug.min.js'))),
  '/api/cart': (_, response) => reply(response, 200, 'application/json', '{"lines":["tent"]}'),
  '/api/order': (_, response) => reply(response, 500, 'application/json', '{"error":"épuisé"}'),
});

const browser = await launchChromium();
async function visit(path, ...scripts) {
  const page = await (await browser.createBrowserContext()).newPage();
  for (const script of scripts) {
    const before = site.reports.length;
    await page.goto(site.url + path);
    await page.evaluate(`fetch('/api/cart').then((response) => response.json())`);
    await page.evaluate(`void setTimeout(() => ${script})`);
    await until(() => site.reports.length > before);
    await page.evaluate('glowbug.flush()');
  }
}
await visit('/ann', 'ship({})');
await visit('/ann', 'total({})', 'reserve(17)', `glowbug.report('It froze')`);
await visit('/guest', 'reserve(4)', `fetch('/api/order').then((response) => response.text())`);
await browser.close();
await site.close();

const maps = { '2.0/app.js.map': map };
const [data, sourceMaps] = [temporaryFolder(), writeFiles(maps)];
async function withCollector(flags, action) {
  const args = [join(dist, 'esm/src/commands/cli.js'), 'collect', '--port', '0', '--data', data];
  const collector = await startServerProcess(process.execPath, [
    ...args,
    '--source-maps',
    sourceMaps,
    ...flags,
  ]);
  return action(routesOf(collector.url)).finally(collector.stop);
}

// A muted failure outlives its reports, so the first upload is left to expire.
const [expired, ...kept] = site.reports;
await withCollector([], async ({ url, list, change }) => {
  await upload(url, expired);
  await change('PATCH', 'cause', { id: (await list('causes'))[0].id, status: 'muted' });
});
await withCollector(['--max-age', '0.001s'], ({ list }) =>
  until(async () => !(await list('reports')).length),
);
const responses = await withCollector([], async ({ url, list, open, change }) => {
  for (const report of kept) await upload(url, report);
  const { id } = (await list('causes')).find(({ title }) => title.includes('length'));
  await change('PATCH', 'cause', { id, status: 'resolved' });
  const [causes, reports] = [await list('causes'), await list('reports')];
  return { causes, reports, opened: await Promise.all(reports.map(({ id }) => open(id))) };
});
const save = (name, content) => writeFileSync(new URL(name, import.meta.url), gzipSync(content));
save('1f82cbf.json.gz', JSON.stringify({ uploads: site.reports, maps, ...responses }));
save('1f82cbf.sqlite.gz', readFileSync(join(data, 'reports.sqlite')));
