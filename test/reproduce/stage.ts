// Serves an app twice: as production, with its API and the recorder, and as a developer's build, with neither.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { after } from 'node:test';
import { build } from 'esbuild';
import { WebSocketServer } from 'ws';
import { parseJson } from '../../src/core/replay/parsed-request.js';
import { listen, reply, serveDist } from '../support/site.js';
import { until } from '../support/until.js';

const external = createRequire(resolve('test/external/package.json'));
export const scratch = await mkdtemp(join(tmpdir(), 'glowbug-reproduce-'));
after(() => rm(scratch, { recursive: true, force: true }));

async function bundle(contents, mode, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: resolve('test/reproduce/apps') },
    bundle: true,
    write: false,
    nodePaths: [resolve('test/external/node_modules')],
    tsconfigRaw: {},
    jsx: 'automatic',
    minify: mode === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    ...options,
  });
  return outputFiles[0].text;
}

/** The apps in one file of apps/, each with its name and its two builds. */
export async function loadApps(group) {
  const path = join(scratch, `${group}.cjs`);
  await writeFile(
    path,
    await bundle(`export { default } from './${group}'`, 'production', { platform: 'node' }),
  );
  const start = `import apps from './${group}'; apps[build.name].page(document.querySelector('main'));`;
  const scripts = {
    production: await bundle(start, 'production'),
    development: await bundle(start, 'development'),
  };
  return Object.entries(external(path).default).map(([name, app]) => ({ ...app, name, scripts }));
}

function servePage(app, { isProduction = false, isFixed = false }, request, response) {
  if (request.url === '/app.js')
    return reply(response, 200, 'text/javascript', app.scripts[isProduction ? 'production' : 'development']);
  const config = JSON.stringify({ capture: app.capture });
  const recorder = `<script>glowbugConfig = ${config}</script><script src="/dist/glowbug.min.js" data-upload="/reports"></script>`;
  const page = `<!doctype html><meta name="viewport" content="width=device-width">${isProduction ? recorder : ''}
    <script>build = ${JSON.stringify({ name: app.name, isProduction, isFixed })}</script>
    <main></main><script src="/app.js"></script>`;
  reply(response, 200, 'text/html; charset=utf-8', page);
}

export const serveBuild = (app, isFixed) =>
  listen((request, response) =>
    request.url.startsWith('/api/')
      ? response.writeHead(502).end()
      : servePage(app, { isFixed }, request, response),
  );

async function serveProduction(app, uploads) {
  const counts = new Map();
  const site = await listen(async (request, response) => {
    if (await serveDist(request, response)) return;
    const { pathname, searchParams } = new URL(request.url, 'http://site');
    const body = parseJson(await text(request).catch(() => ''));
    if (pathname === '/reports') {
      uploads.push(body);
      return response.writeHead(204).end();
    }
    const route = app.api?.[pathname] ?? app.api?.[pathname.replace(/[^/]*$/, '*')];
    if (!route) return servePage(app, { isProduction: true }, request, response);
    counts.set(pathname, (counts.get(pathname) ?? 0) + 1);
    const call = {
      query: Object.fromEntries(searchParams),
      body,
      count: counts.get(pathname),
      request,
      response,
    };
    const result = typeof route === 'function' ? await route(call) : route;
    if (result !== undefined) reply(response, 200, 'application/json', JSON.stringify(result));
  });
  app.serve?.(site.server, { WebSocketServer, require: external });
  return site;
}

/** Has the user meet the bug in production. Resolves to the path of the upload that reports it. */
export async function record(browser, app) {
  const uploads = [];
  const site = await serveProduction(app, uploads);
  const localStorage = Object.entries(app.stored ?? {}).map(([name, value]) => ({ name, value }));
  const storageState = { cookies: [], origins: [{ origin: site.url, localStorage }] };
  const page = await browser.newPage({ ...app.device, ...(app.stored && { storageState }) });
  try {
    await page.goto(site.url + (app.path ?? '/'));
    await app.user(page);
    const isTheFailure = ({ priority, message }) => priority <= 3 && app.fails.test(message);
    const upload = await until(() => uploads.find(({ events }) => events.some(isTheFailure)));
    const path = join(scratch, `${upload.id}.json`);
    await writeFile(path, JSON.stringify(upload));
    return path;
  } finally {
    await page.close();
    await site.close();
  }
}
