import { resolve } from 'node:path';
import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import { DEFAULT_DATA_FOLDER, type CollectorHandler } from '../collector/collector-handler.js';
import { devCollector } from './dev-collector.js';
import { FIXED_FOLDER, recorderFiles, recorderTag, RECORDER_FILE } from './recorder-script.js';
import { isNotFromVite, viteTrafficRule } from './vite-noise.js';
import type { DevServer, Plugin, ResolvedConfig } from './vite-types.js';

/** Vite's default for `server.fs.deny`, which any list of ours replaces. */
const DENIED_BY_VITE = [
  '.env',
  '.env.*',
  '*.{crt,pem,key,p12,pfx,cer,der}',
  '.npmrc',
  '.yarnrc.yml',
  '**/.git/**',
];

/** Serves the recorder and a collector under `/__glowbug/`. */
export function devPlugin(config: Config, data = DEFAULT_DATA_FOLDER): Plugin {
  let basePath = '';

  function configureServer(server: DevServer): void {
    // Nuxt starts a second server, for rendering only.
    if (server.config.build.ssr) return;
    basePath = `${server.config.base}${FIXED_FOLDER}`;
    // Each run is a release, because the same URL has other code, and so another map, in the next.
    const { release = `dev ${new Date().toISOString()}` } = config;
    const collector = openCollector(server, { basePath, data: resolve(server.config.root, data), release });
    if (collector) closeWith(server, collector);
    const uploadUrl = collector && `${basePath}/reports`;
    const files = recorderFiles(devConfig({ ...config, release }, server.config, uploadUrl));

    server.middlewares.use((request, response, next) => {
      const path = (request.url ?? '').replace(/\?.*/s, '');
      // A page that writes the tag itself need not know Vite's base.
      const folder = [`${basePath}/`, `/${FIXED_FOLDER}/`].find((one) => path.startsWith(one));
      const file = folder && files.get(path.slice(folder.length));
      if (file) {
        response.writeHead(200, {
          'content-type': 'text/javascript; charset=utf-8',
          'cache-control': 'no-cache',
        });
        response.end(file);
      } else if (path.replace(/\/$/, '') === `/${FIXED_FOLDER}` && !path.startsWith(basePath))
        response.writeHead(307, { location: `${basePath}/` }).end();
      else if (collector) collector.handle(request, response, next);
      else next();
    });
    if (collector) announce(server, basePath);
  }

  return {
    name: 'glowbug:dev',
    // Vitest runs a dev server too.
    apply: (_, { command, isPreview }) => command === 'serve' && !isPreview && !process.env.VITEST,
    config({ root = '', server }) {
      // Vite would serve the database like any file of the project, and watch it.
      const folder = resolve(root, data).replaceAll('\\', '/');
      const pattern = `${folder.replace(/[*?[\]{}()!+@|]/g, '\\$&')}/**`;
      const deny = [...(server?.fs?.deny ? [] : DENIED_BY_VITE), pattern];
      return { server: { fs: { deny }, watch: { ignored: [pattern] } } };
    },
    configureServer,
    transformIndexHtml: { order: 'post', handler: () => [recorderTag(`${basePath}/${RECORDER_FILE}`)] },
  };
}

/** No plug-in hook marks a server's end in every version and mode: `buildEnd` also follows each bundle of `bundledDev`. */
function closeWith(server: DevServer, collector: CollectorHandler): void {
  const { close } = server;
  let closing: Promise<void> | undefined;
  server.close = () => {
    closing ??= close().finally(collector.close);
    return closing;
  };
}

/** The dev server runs on without one, and the overlay still works. */
function openCollector(...[server, options]: Parameters<typeof devCollector>): CollectorHandler | undefined {
  try {
    return devCollector(server, options);
  } catch (error) {
    server.config.logger.warn(`glowbug: No reports are collected. ${(error as Error).message}`);
    return undefined;
  }
}

/** `upload.url` is the production build's: a developer's failures stay on their machine. */
function devConfig(config: Config, vite: ResolvedConfig, url: string | undefined): object {
  const capture = optionsOf(config.capture);
  const upload = optionsOf(config.upload);
  const ignore = [...(capture.ignore ?? []), viteTrafficRule(vite)];
  const filters = [...(upload.filters ?? []), isNotFromVite];
  return {
    ...config,
    capture: config.capture !== false && { ...capture, ignore },
    upload: config.upload !== false && { ...upload, url, format: 'json', headers: undefined, filters },
  };
}

function announce(server: DevServer, basePath: string): void {
  const { printUrls } = server;
  server.printUrls = () => {
    printUrls();
    const [local] = server.resolvedUrls?.local ?? [];
    if (local) server.config.logger.info(`  ➜  Glowbug: ${new URL(`${basePath}/`, local).href}`);
  };
}
