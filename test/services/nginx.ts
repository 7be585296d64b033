import { chmodSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../support/uploads.js';
import { findProgram, freePort, startDaemon } from './daemons.js';

/** A real nginx on loopback, with its default settings but for `server`, the inside of its one server block. */
export async function startNginx(server, http = '', main = '') {
  const folder = temporaryFolder();
  // Started by root, its workers run as nobody.
  for (const path of [folder, dirname(folder)]) chmodSync(path, 0o777);
  const port = await freePort();
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${join(folder, name)};`,
  );
  const config = `${main} daemon off; pid ${join(folder, 'pid')}; error_log stderr; events {}
    http { access_log off; ${paths.join(' ')} ${http} server { listen 127.0.0.1:${port}; ${server} } }`;
  writeFileSync(join(folder, 'nginx.conf'), config);
  const nginx = findProgram('nginx', 'nginx-light', '/usr/sbin/nginx');
  const stop = await startDaemon(
    nginx,
    ['-p', folder, '-e', 'stderr', '-c', join(folder, 'nginx.conf')],
    port,
  );
  return { url: `http://127.0.0.1:${port}`, folder, stop };
}
