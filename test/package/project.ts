import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';
import { run } from '../support/uploads.js';

export const CHECKOUT = fileURLToPath(new URL('../../', import.meta.url));
export const TOOLS = join(CHECKOUT, 'test/external/node_modules');

/** Runs a command that must succeed, and gives what it printed. */
export async function succeed(cwd, command, ...args) {
  const { code, stdout, stderr } = await run(command, args, { cwd, timeout: 15 * 60_000 });
  assert.equal(code, 0, `${command} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}

/** A user's project outside the checkout, so that nothing is found in our node_modules by accident. */
export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), 'glowbug-package-'));
  after(() => rmSync(folder, { recursive: true }));
  for (const part of ['app', 'types']) cpSync(new URL(part, import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

export const install = (project, ...sources) =>
  succeed(project, 'npm', 'install', '--no-audit', '--no-fund', ...sources);
