// BROWSERS=chromium,firefox,webkit,chromium-109 picks the engines, FILES a pattern of tests, and
// FORM=loader has the frames use the loader in place of the single file.
import { readFileSync } from 'node:fs';
import { esbuildPlugin } from '@web/dev-server-esbuild';
import { chromeLauncher, defaultReporter } from '@web/test-runner';
import { serveApi, startOtherOrigin } from './api.ts';
import { chromiumOptions, firefoxOptions } from './browsers.ts';
import { failureReporter } from './failure-reporter.ts';
import { oldChromiumLauncher } from './old-chromium-launcher.ts';
import { webkitLauncher } from './webkit-launcher.ts';

const LAUNCHERS = {
  chromium: async () => chromeLauncher({ launchOptions: await chromiumOptions({ shell: true }) }),
  firefox: () => Object.assign(chromeLauncher({ launchOptions: firefoxOptions() }), { name: 'Firefox' }),
  webkit: webkitLauncher,
  'chromium-109': oldChromiumLauncher,
};

const other = await startOtherOrigin();

async function api(context, next) {
  if (context.path === '/mockServiceWorker.js') {
    context.type = 'js';
    context.body = readFileSync('node_modules/msw/lib/mockServiceWorker.js');
  } else if (/^\/(api\/|dist\/[^/]+$)/.test(context.path)) {
    context.respond = false;
    context.res.statusCode = 200;
    if (!(await serveApi(context.req, context.res))) context.res.writeHead(404).end();
  } else await next();
}

export default {
  rootDir: process.cwd(),
  files: process.env.FILES ?? 'test/browser/**/*.test.ts',
  // With "localhost" or "127.0.0.1" the runner listens on every interface.
  hostname: '127.1',
  nodeResolve: { browser: true },
  plugins: [esbuildPlugin({ ts: true, target: 'es2022' })],
  middleware: [api],
  browsers: await Promise.all(
    (process.env.BROWSERS ?? 'chromium').split(',').map((name) => LAUNCHERS[name]()),
  ),
  concurrency: 1,
  concurrentBrowsers: 1,
  browserLogs: false,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 240_000,
  reporters: [defaultReporter({ reportTestProgress: true }), failureReporter()],
  testFramework: { config: { timeout: 30_000 } },
  testRunnerHtml: (framework) =>
    `<!doctype html><script>OTHER_ORIGIN = '${other.url}'; FORM = '${process.env.FORM ?? 'single'}'</script><script type="module" src="${framework}"></script>`,
};
