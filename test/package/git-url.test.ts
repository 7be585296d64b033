// tarball.test.ts uses the package in every way. This shows that npm builds the very same package from a git URL.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { temporaryFolder } from '../support/uploads.js';
import { CHECKOUT, createProject, install, succeed } from './project.js';

const project = createProject();

/** A repository whose one commit is the checkout as it stands, with the changes that are not committed yet. */
async function commitCheckout() {
  const repository = temporaryFolder();
  const listed = await succeed(
    CHECKOUT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of listed.split('\0').filter((file) => file && existsSync(join(CHECKOUT, file))))
    cpSync(join(CHECKOUT, file), join(repository, file));
  const git = (...args) => succeed(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--message', 'The checkout');
  return repository;
}

test('an install from a git URL has the files of the tarball, byte for byte, and its command runs', async () => {
  await install(project, `git+${pathToFileURL(await commitCheckout())}`);
  const installed = join(project, 'node_modules/glowbug');
  const files = readdirSync(installed, { recursive: true }).filter((file) =>
    statSync(join(installed, file)).isFile(),
  );
  const [packed] = JSON.parse(
    await succeed(CHECKOUT, 'npm', 'pack', '--ignore-scripts', '--dry-run', '--json'),
  );
  assert.deepEqual(files.sort(), packed.files.map(({ path }) => path).sort());
  assert.deepEqual(
    files.filter((file) => !readFileSync(join(installed, file)).equals(readFileSync(join(CHECKOUT, file)))),
    [],
  );
  assert.match(
    await succeed(project, join(project, 'node_modules/.bin/glowbug'), '--help'),
    /glowbug collect/,
  );
});
