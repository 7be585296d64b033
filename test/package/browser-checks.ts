import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { Script } from 'node:vm';
import { uploaded, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { until } from '../support/until.js';
import { succeed, TOOLS } from './project.js';

/** Each builds the page in one way, and gives its HTML and the folder of its scripts. */
const BUILDS = {
  'a script tag': async (project) => ({
    folder: join(project, 'node_modules/glowbug/dist'),
    html: '<!doctype html><script src="/glowbug.min.js" data-upload="/reports"></script>',
  }),
  'the loader': async (project) => ({
    folder: join(project, 'node_modules/glowbug/dist'),
    html: '<!doctype html><script src="/glowbug.loader.min.js" data-upload="/reports"></script>',
  }),
  async 'glowbug/loader in webpack'(project) {
    writeFileSync(
      join(project, 'lazy.js'),
      readFileSync(join(project, 'main.js'), 'utf8').replace("from 'glowbug'", "from 'glowbug/loader'"),
    );
    const built = await BUILDS.webpack(project, 'lazy');
    assert.doesNotMatch(readFileSync(join(built.folder, 'main.js'), 'utf8'), /indexedDB|\[masked\]/);
    return built;
  },
  async Vite(project) {
    await succeed(project, process.execPath, join(TOOLS, 'vite/bin/vite.js'), 'build', '--outDir', 'vite');
    const folder = join(project, 'vite');
    return { folder, html: readFileSync(join(folder, 'index.html'), 'utf8') };
  },
  async webpack(project, entry = 'main') {
    const folder = join(project, `webpack-${entry}`);
    const webpack = promisify(createRequire(TOOLS)('webpack'));
    const stats = await webpack({
      mode: 'production',
      context: project,
      entry: `./${entry}.js`,
      output: { path: folder },
    });
    assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
    // Its minifier has written invalid code for a late chunk before, and this page does not load them all.
    for (const filename of readdirSync(folder))
      new Script(readFileSync(join(folder, filename), 'utf8'), { filename });
    return { folder, html: '<!doctype html><meta charset="utf-8"><script src="/main.js"></script>' };
  },
};

/** The main job, in each way that a page can get the package that `project` has installed. */
export function testInBrowser(project) {
  const visit = useBrowser();

  for (const [way, build] of Object.entries(BUILDS)) {
    test(`with ${way}, it records, keeps, shows and reports, and loads the overlay late`, async (t) => {
      const { folder, html } = await build(project);
      const routes = {
        '/': html,
        '/api/login': (_, response) => reply(response, 200, 'application/json', '{"hello":"Ann"}'),
        '/api/order': (_, response) => reply(response, 500, 'text/plain', 'stock table is locked'),
      };
      let overlayLoads = 0;
      for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'))) {
        routes[`/${name}`] = (_, response) => {
          const script = readFileSync(join(folder, name), 'utf8');
          if (script.includes('attachShadow')) overlayLoads++;
          reply(response, 200, 'text/javascript', script);
        };
      }
      const { page, site } = await visit(t, routes);
      // A page that is left before the loader has the rest is not recorded.
      await page.evaluate('glowbug.flush()');
      await page.evaluate(
        `fetch('/api/login', { method: 'POST', body: '{"password":"hunter2"}' }).then((r) => r.json())`,
      );
      await page.reload();
      await page.evaluate('glowbug.flush()');
      assert.deepEqual([overlayLoads, site.reports], [0, []]);

      await page.keyboard.down('Control');
      await page.keyboard.press('Backquote');
      await page.keyboard.up('Control');
      await (await until(() => page.$('glowbug-overlay >>> ::-p-text(/api/login)'))).click();
      await page.locator('::-p-aria([name="Response"][role="tab"])').click();
      await until(() => page.$('glowbug-overlay >>> ::-p-text(Ann)'));
      assert.equal(overlayLoads, 1);

      await page.evaluate(`fetch('/api/order').then(() => {})`);
      await until(() => site.reports.length);
      const [login, order] = uploaded(site).flatMap((event) => event.http ?? []);
      assert.equal(login.requestBody.text, '{"password":"[masked]"}');
      assert.equal(order.responseBody.text, 'stock table is locked');
      assert.equal((await page.evaluate('glowbug.har()')).log.entries.length, 2);
    });
  }
}
