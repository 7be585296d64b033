import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { build } from 'esbuild';
import { freePort } from '../services/daemons.js';
import { chromiumOptions } from '../support/browsers.js';
import { useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';
import { snippet } from '../support/snippets.js';
import { until } from '../support/until.js';
import { getJson, run, send, startServerProcess, temporaryFolder } from '../support/uploads.js';
import { install, TOOLS } from './project.js';

const readme = (text) => snippet('README.md', text);
const BUTTON = '<meta charset="utf-8"><button>Pay</button>';
const FAILING_CLICK = `document.querySelector('button').onclick = () => window.cart.total;`;
const allow = /reading 'total'/;

async function clickForReport(page, collectorUrl) {
  await page.click('button');
  const { id, title } = await until(async () => (await getJson(`${collectorUrl}/api/reports`)).items[0]);
  assert.match(title, allow);
  return getJson(`${collectorUrl}/api/report?id=${id}`);
}

async function logByHand(page, collectorUrl) {
  const { id, har } = await page.evaluate(
    `(async () => { ${readme('glowbug.report(')} return { id, har }; })()`,
  );
  const { note, events } = await getJson(`${collectorUrl}/api/report?id=${id}`);
  assert.equal(note, 'The total looks wrong');
  assert.deepEqual(events.find(({ message }) => message === 'Cart is stale').extra, { cartId: 7 });
  assert.equal(har.log.version, '1.2');
}

async function openOverlay(page) {
  await page.evaluate('glowbug.open()');
  await page.waitForSelector('glowbug-overlay >>> [role=tab]');
}

/** The README's snippets as they are written, but for their ports. It installs more, so it comes after the size check. */
export function testReadme(project) {
  const command = join(project, 'node_modules/.bin/glowbug');

  async function collect(t) {
    const cwd = temporaryFolder();
    const collector = await startServerProcess(command, ['collect', '--port', '0'], { cwd });
    t.after(() => collector.stop());
    const onItsPort = (text) => readme(text).replace(':4600', `:${new URL(collector.url).port}`);
    return { ...collector, onItsPort };
  }

  describe('the README', () => {
    const visit = useBrowser();
    before(() => {
      const others = readme('npm install /path').match(/\S+/g).slice(3);
      return install(project, ...others, 'playwright-core');
    });

    test("with the Vite plug-in, a report has the source's line, and the command reproduces it", async (t) => {
      const cwd = join(project, 'with-vite');
      mkdirSync(cwd);
      const files = {
        'vite.config.js': readme('glowbug/vite'),
        'index.html': `<!doctype html>${BUTTON}<script type="module" src="/main.ts"></script>`,
        'main.ts': `interface Cart {\n  total: number;\n}\n\n${FAILING_CLICK}`,
      };
      for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
      const flags = ['--host', '127.0.0.1', '--port', `${await freePort()}`];
      const { env = process.env, executablePath } = await chromiumOptions();
      const options = { cwd, env: { ...env, NO_COLOR: '1', CHROME_PATH: executablePath } };
      const vite = await startServerProcess(
        process.execPath,
        [join(TOOLS, 'vite/bin/vite.js'), ...flags],
        options,
      );
      t.after(() => vite.stop());
      const [, collectorUrl] = await until(() => /Glowbug: (\S+)\/\n/.exec(vite.output()));

      const { page } = await visit(t, {}, { allow, path: '' });
      await page.goto(vite.url);
      const { id, events } = await clickForReport(page, collectorUrl);
      const [{ file, line }] = events.findLast(({ error }) => error).error.frames;
      assert.deepEqual([file, line], ['main.ts', 5]);
      await logByHand(page, collectorUrl);
      await openOverlay(page);

      writeFileSync(join(cwd, 'report.json'), (await send(`${collectorUrl}/download/report?id=${id}`)).text);
      const args = readme('glowbug reproduce')
        .replace(/http\S+/, vite.url)
        .match(/\S+/g)
        .slice(2);
      const { code, stdout, stderr } = await run(command, args, options);
      assert.equal(code, 1, stdout + stderr);
      assert.match(stdout, /Reproduced: .*reading 'total'/);
    });

    test("the collector's tag reports to it, and loads the overlay from it", async (t) => {
      const { url, onItsPort, output } = await collect(t);
      const tag = onItsPort('<script').trim();
      await until(() => output().replaceAll('127.0.0.1', 'localhost').includes(tag));
      const html = `<!doctype html>${tag}${BUTTON}<script>${FAILING_CLICK}</script>`;
      const { page } = await visit(t, html, { allow });
      await clickForReport(page, url);
      await logByHand(page, url);
      await openOverlay(page);
    });

    test("a bundle's init reports to the collector", async (t) => {
      const { url, onItsPort } = await collect(t);
      const contents = `${onItsPort('import { init }')}${FAILING_CLICK} window.glowbug = glowbug;`;
      const stdin = { contents, resolveDir: project };
      const [bundle] = (await build({ stdin, bundle: true, write: false })).outputFiles;
      const routes = {
        '/': `<!doctype html>${BUTTON}<script src="/main.js"></script>`,
        '/main.js': (_, response) => reply(response, 200, 'text/javascript', bundle.text),
      };
      const { page } = await visit(t, routes, { allow });
      await clickForReport(page, url);
      await logByHand(page, url);
    });
  });
}
