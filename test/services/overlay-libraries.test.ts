import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { it } from 'node:test';
import { json, useEveryPanel, WIDE } from '../e2e/overlay/driver.js';
import { SCRIPT, useBrowser } from '../support/e2e.js';
import { reply } from '../support/site.js';

const visit = useBrowser(WIDE);
const external = (path) => new URL(`../external/node_modules/${path}`, import.meta.url);
const LIBRARY = '<script src="/library.js"></script>';

function routes(html, files) {
  const source = files.map((file) => readFileSync(file, 'utf8')).join(';\n');
  return {
    '/': `<!doctype html><meta charset="utf-8">${html}`,
    '/library.js': (_request, response) => reply(response, 200, 'text/javascript', source),
    '/ok': json(200, { fruit: 'quince' }),
  };
}

for (const [name, file] of Object.entries({
  'Prototype.js': '/usr/share/javascript/prototype/prototype.js',
  MooTools: '/usr/share/javascript/mootools/mootools.js',
})) {
  for (const [order, html] of Object.entries({ before: LIBRARY + SCRIPT, after: SCRIPT + LIBRARY })) {
    it(
      `the overlay works with ${name} ${order} the tag`,
      { skip: !existsSync(file) && `needs ${file}` },
      async (t) => {
        await useEveryPanel((await visit(t, routes(html, [file]))).page);
      },
    );
  }
}

const trapFiles = [external('tabbable/dist/index.umd.js'), external('focus-trap/dist/focus-trap.umd.js')];
const skip = !trapFiles.every((file) => existsSync(file)) && 'needs npm ci --prefix test/external';

for (const options of [{}, { clickOutsideDeactivates: true, isolateSubtrees: true }]) {
  it(
    `the overlay works in a focus-trap with ${JSON.stringify(options)}, which stays active`,
    { skip },
    async (t) => {
      const html = `${SCRIPT}${LIBRARY}<div id="modal"><input></div>
      <script>const trap = focusTrap.createFocusTrap('#modal', ${JSON.stringify(options)}).activate()</script>`;
      const { page } = await visit(t, routes(html, trapFiles));
      await useEveryPanel(page);
      assert.equal(await page.evaluate('trap.active'), true);
    },
  );
}
