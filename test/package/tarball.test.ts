import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import terser from '@rollup/plugin-terser';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { testInBrowser } from './browser-checks.js';
import { testOnNode } from './node-checks.js';
import { CHECKOUT, createProject, install, succeed, TOOLS } from './project.js';
import { testReadme } from './readme-checks.js';

const MAX_LOGGER_GZIP_BYTES = 2.25 * 1024;
const LOGGER_MODULES =
  /\/src\/core\/log\/(logger|ids|priorities|serialize|text|writer|writers\/stream|formatters\/(simple|timestamp))\.js$/;

const project = createProject();
const loggerEntry = join(project, 'logger.js');
writeFileSync(loggerEntry, "export { Logger, streamWriter } from 'glowbug';");

describe('installed from npm pack', () => {
  let tarball;
  before(async () => {
    // It packs the build that is there, which other suites are using. The git install shows that npm can build it.
    await succeed(CHECKOUT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', project);
    tarball = join(
      project,
      readdirSync(project).find((name) => name.endsWith('.tgz')),
    );
    await install(project, tarball);
  });

  testInBrowser(project);
  testOnNode(project);
  testReadme(project);

  test('publint has no warning', async () => {
    assert.match(await succeed(project, join(TOOLS, '.bin/publint'), 'run', tarball, '--strict'), /Linting/);
  });

  test('the types are right for an ES module package', async () => {
    assert.match(
      await succeed(project, join(TOOLS, '.bin/attw'), tarball, '--profile', 'esm-only'),
      /glowbug\/server/,
    );
  });

  test('Rollup and Terser bundle the logger with one writer to at most 2.25 KiB gzipped', async (t) => {
    const bundle = await rollup({ input: loggerEntry, plugins: [nodeResolve({ browser: true }), terser()] });
    const { output } = await bundle.generate({ format: 'es' });
    const bytes = gzipSync(output[0].code).length;
    t.diagnostic(`${bytes} bytes`);
    assert.equal(output.length, 1);
    assert.deepEqual(
      output[0].moduleIds.filter((id) => id !== loggerEntry && !LOGGER_MODULES.test(id)),
      [],
    );
    assert.ok(bytes <= MAX_LOGGER_GZIP_BYTES);
  });

  test('esbuild too leaves out all but the logger and that writer', async (t) => {
    const options = { bundle: true, minify: true, format: 'esm', write: false, metafile: true };
    const { metafile, outputFiles } = await build({ entryPoints: [loggerEntry], ...options });
    t.diagnostic(`${gzipSync(outputFiles[0].text).length} bytes`);
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
    assert.deepEqual(
      inputs.filter(([path, { bytesInOutput }]) => bytesInOutput && !LOGGER_MODULES.test(path)),
      [],
    );
  });
});
