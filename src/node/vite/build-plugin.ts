import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Config } from '../../core/config/config.js';
import { FIXED_FOLDER, RECORDER_FILE, recorderFiles, recorderTag } from './recorder-script.js';
import type { Plugin, ResolvedConfig } from './vite-types.js';

/** The address of an asset for a page, as Vite makes it for its own. */
function assetUrl({ base, experimental }: ResolvedConfig, fileName: string, pagePath: string): string {
  const host = { hostId: pagePath.slice(1), hostType: 'html', type: 'asset', ssr: false } as const;
  const rendered = experimental?.renderBuiltUrl?.(fileName, host);
  if (rendered && typeof rendered === 'string') return rendered;
  const isRelative =
    (typeof rendered === 'object' ? rendered.relative : undefined) ?? (base === '' || base === './');
  return isRelative ? posix.relative(posix.dirname(pagePath), `/${fileName}`) : base + fileName;
}

/** Nuxt publishes nothing of Vite's output but its own assets folder. */
function fixedFolder({ build: { assetsDir } }: ResolvedConfig): string {
  return /^\/?_nuxt\/?$/.test(assetsDir) ? `_nuxt/${FIXED_FOLDER}` : FIXED_FOLDER;
}

/** Puts the recorder among the assets, in a folder named after its content, and first in each page. */
export function buildPlugin(config: Config, options: { loader?: boolean }): Plugin {
  const files = recorderFiles(config, options);
  const hash = createHash('sha256')
    .update([...files.values()].join())
    .digest('hex')
    .slice(0, 8);
  let vite: ResolvedConfig;
  let hasPage = false;
  const hashedFolder = () => posix.join(vite.build.assetsDir, `glowbug-${hash}`);

  return {
    name: 'glowbug:build',
    apply: (_, { command }) => command === 'build',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    configResolved(resolved) {
      // Nuxt gives the same plug-ins to its build for the server.
      if (!vite || !resolved.build.ssr) vite = resolved;
    },
    transformIndexHtml: {
      order: 'post',
      handler(_, { path }) {
        hasPage = true;
        return [recorderTag(assetUrl(vite, `${hashedFolder()}/${RECORDER_FILE}`, path))];
      },
    },
    generateBundle: {
      // After Vite's own hook, which writes the pages.
      order: 'post',
      handler() {
        // A framework that writes its own HTML needs an address that it can know.
        const folder = hasPage ? hashedFolder() : fixedFolder(vite);
        for (const [name, source] of files)
          this.emitFile({ type: 'asset', fileName: `${folder}/${name}`, source });
      },
    },
  };
}
