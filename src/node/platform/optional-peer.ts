import { createRequire } from 'node:module';
import { resolve } from 'node:path';

/** Loads a package that Glowbug does not install. The working folder is tried too, for a command run by npx. */
export function requirePeer<Module>(name: string, neededBy: string): Module {
  for (const base of [import.meta.url, resolve('package.json')]) {
    const require = createRequire(base);
    try {
      require.resolve(name);
    } catch {
      continue;
    }
    return require(name) as Module;
  }
  throw new Error(`${neededBy} needs the package ${name}. Install it with: npm install ${name}`);
}
