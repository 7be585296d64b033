// Runs an application's server on its sample data, and puts a proxy in front that adds the recorder or a bug.
//
// An application is `{ files, command, env?, path, signIn?, storageKeys, bugs }`:
//   files(folder)          its config and sample data, as contents by path
//   command(folder, port)  how its server starts
//   signIn(page)           signs in, starting from `path`
//   storageKeys            what its developer would list in `capture.storage`
// A bug is `{ after, when?, user, isHeldOut?, signsIn? }`. It throws at the place in a served script that follows
// `after`, if the condition `when` holds. `user(page)` meets it. The user is already signed in, unless `signsIn`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { listen, serveDist } from '../support/site.js';

export const PLANTED = 'the planted bug';
const START_ATTEMPTS = 600;

export async function startServer(app) {
  const folder = await mkdtemp(join(tmpdir(), 'glowbug-application-'));
  const probe = await listen(() => {});
  const { port } = probe.server.address();
  await probe.close();
  let child;

  async function stop() {
    if (child?.exitCode !== null) return;
    child.kill();
    await once(child, 'exit');
    child = undefined;
  }

  /** Puts the sample data back. A server that holds data in memory is restarted. */
  async function reset() {
    if (app.holdsData) await stop();
    await mkdir(join(folder, 'data'), { recursive: true });
    for (const name of await readdir(join(folder, 'data')))
      await rm(join(folder, 'data', name), { recursive: true });
    for (const [path, content] of Object.entries(app.files(folder))) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), content);
    }
    if (child) return;
    const [program, ...args] = app.command(folder, port);
    child = spawn(program, args, {
      cwd: folder,
      stdio: 'ignore',
      env: { ...process.env, ...app.env?.(folder) },
    });

    for (let attempt = 0; attempt < START_ATTEMPTS && child.exitCode === null; attempt++) {
      if (await fetch(`http://127.0.0.1:${port}/`, { redirect: 'manual' }).catch(() => false)) return;
      await sleep(200);
    }
    throw new Error(`${program} did not start. Has test/applications/install been run?`);
  }

  process.once('exit', () => child?.kill());
  await reset();
  return { port, reset, close: () => stop().then(() => rm(folder, { recursive: true, force: true })) };
}

/** The error is reported as well as thrown, because some applications swallow what their commands throw. */
function withBug(text, { after, when = 'true' }) {
  const code = `if (${when}) { const error = new TypeError('${PLANTED}'); reportError(error); throw error; }`;
  return text.replace(after, (found) => `${found} ${code}`);
}

function withRecorder(html, capture) {
  const tags = `<script>glowbugConfig = ${JSON.stringify({ capture })}</script>
    <script src="/dist/glowbug.min.js" data-upload="/reports"></script>`;
  return html.replace(/<head>|<meta /i, (found) => (found === '<head>' ? found + tags : tags + found));
}

/** Set `bug` on the result to plant one, and `capture` to add the recorder. Its uploads collect in `uploads`. */
export async function startProxy(port) {
  const site = await listen(async (request, response) => {
    const { bug, capture } = proxy;
    if (capture && (await serveDist(request, response))) return;
    if (request.url === '/reports') {
      const body = await buffer(request);
      proxy.uploads.push(JSON.parse(body[0] === 0x1f ? gunzipSync(body) : body));
      return response.writeHead(204).end();
    }
    const headers = { ...request.headers, 'accept-encoding': 'identity' };
    const options = {
      host: '127.0.0.1',
      port,
      path: request.url,
      method: request.method,
      headers,
      agent: false,
    };
    const upstream = httpRequest(options, async (result) => {
      const type = result.headers['content-type'] ?? '';
      if (!/html|javascript/.test(type))
        return result.pipe(response.writeHead(result.statusCode, result.headers));
      let text = String(await buffer(result).catch(() => ''));
      if (bug) text = withBug(text, bug);
      proxy.wasPlanted ||= text.includes(PLANTED);
      if (capture && /^(document|iframe)$/.test(headers['sec-fetch-dest']))
        text = withRecorder(text, capture);
      const dropped = [
        'content-length',
        'transfer-encoding',
        ...(capture ? ['content-security-policy'] : []),
      ];
      for (const name of dropped) delete result.headers[name];
      response.writeHead(result.statusCode, result.headers).end(text);
    });
    request.pipe(upstream.on('error', () => response.destroy()));
  });
  site.server.on('upgrade', ({ method, url, headers }, socket) => {
    const upstream = connect(port, '127.0.0.1');
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`${method} ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    socket.on('error', () => upstream.destroy()).pipe(upstream);
    upstream.on('error', () => socket.destroy()).pipe(socket);
  });
  const proxy = { ...site, bug: undefined, capture: undefined, wasPlanted: false, uploads: [] };
  return proxy;
}
