// Runs the named folders of test/, in order. Node 20 expands no globs, and neither does a Windows shell.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { chromiumOptions } from './support/browsers.js';

/** Most tests spend their time waiting for a browser or a timer, so Node's default of one file less than the cores is too few. */
const CONCURRENCY = process.env.CONCURRENCY ?? availableParallelism();

function testsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testsIn(path);
    return /\.test\.tsx?$/.test(path) ? [path] : [];
  });
}

function nodeArguments(suite) {
  if (suite === 'browser') {
    return ['node_modules/@web/test-runner/dist/bin.js', '--config', 'test/support/test-runner.config.mjs'];
  }
  const folder = join('test', suite);
  const files = testsIn(folder);
  if (!files.length) throw new Error(`${folder} has no tests.`);
  return ['--test', `--test-concurrency=${CONCURRENCY}`, '--test-reporter=spec', ...files.sort()];
}

// Test files run side by side, and would otherwise all unpack the packaged browser at once.
if (process.argv.slice(2).some((suite) => suite !== 'unit')) await chromiumOptions();

const failed = process.argv
  .slice(2)
  .filter(
    (suite) =>
      spawnSync(process.execPath, ['--import', 'tsx', ...nodeArguments(suite)], { stdio: 'inherit' })
        .status !== 0,
  );
if (failed.length) {
  console.error(`Failed suites: ${failed.join(', ')}`);
  process.exitCode = 1;
}
