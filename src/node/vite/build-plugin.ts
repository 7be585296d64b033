import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import type { Config } from '../../core/config/config.js';
import { recorderFiles, recorderTag } from './recorder-script.js';
import type { Plugin } from './vite-types.js';

/** Puts the recorder among the assets, in a folder named after its content, and first in each page. */
export function buildPlugin(config: Config): Plugin {
  const files = recorderFiles(config);
  const hash = createHash('sha256')
    .update([...files.values()].join())
    .digest('hex')
    .slice(0, 8);
  let base = '/';
  let folder = '';

  function folderUrl(pagePath: string): string {
    const isRelative = base === '' || base === './';
    return isRelative ? posix.relative(posix.dirname(pagePath), `/${folder}`) : base + folder;
  }

  return {
    name: 'glowbug:build',
    apply: (_, { command }) => command === 'build',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    configResolved(vite) {
      base = vite.base;
      folder = posix.join(vite.build.assetsDir, `glowbug-${hash}`);
    },
    transformIndexHtml: { order: 'post', handler: (_, { path }) => [recorderTag(folderUrl(path))] },
    generateBundle() {
      for (const [name, source] of files)
        this.emitFile({ type: 'asset', fileName: `${folder}/${name}`, source });
    },
  };
}
