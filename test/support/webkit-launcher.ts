import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { listen } from './site.js';
import { until } from './until.js';

/** A launcher for @web/test-runner over WebKitGTK's WebDriver, on a display of its own. */
export function webkitLauncher() {
  const children = [];
  const active = new Set();
  let driver;
  let session;

  async function command(method, path, body) {
    const response = await fetch(driver + path, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.message}`);
    return value;
  }

  return {
    name: 'WebKit',
    type: 'webdriver',
    concurrency: 1,
    async initialize() {
      const screen = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
        stdio: ['ignore', 'pipe', 'ignore'],
      });
      const display = `:${`${(await once(screen.stdout, 'data'))[0]}`.trim()}`;
      const free = await listen(() => {});
      await free.close();
      driver = free.url;
      const args = ['--host=127.0.0.1', `--port=${new URL(driver).port}`];
      children.push(
        spawn('WebKitWebDriver', args, { stdio: 'ignore', env: { ...process.env, DISPLAY: display } }),
        screen,
      );
      process.once('exit', () => children.forEach((child) => child.kill()));
      await until(() => command('GET', '/status').catch(() => false));
      session = `/session/${(await command('POST', '/session', { capabilities: {} })).sessionId}`;
    },
    async startSession(id, url) {
      active.add(id);
      await command('POST', `${session}/url`, { url });
    },
    isActive: (id) => active.has(id),
    getBrowserUrl: () => command('GET', `${session}/url`),
    async stopSession(id) {
      await command('POST', `${session}/url`, { url: 'about:blank' });
      active.delete(id);
      return {};
    },
    async stop() {
      if (session) await command('DELETE', session);
      for (const child of children) child.kill();
    },
  };
}
