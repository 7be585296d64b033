import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { run, temporaryFolder } from '../../support/uploads.js';

const ENTRY = new URL('../../../src/node/index.ts', import.meta.url);

/** Runs `code` in a process whose logger is registered, and gives its exit code and what it logged. */
async function outcomeOf(code) {
  const path = join(temporaryFolder(), 'errors.log');
  const script = `import { createLogger, registerErrorHandler, unregisterErrorHandler } from '${ENTRY}';
    const formatter = { name: 'simple', format: '%priorityName% %kind% %message%' };
    const logger = createLogger({ writers: [{ name: 'file', path: ${JSON.stringify(path)}, formatter }] });
    registerErrorHandler(logger);
    registerErrorHandler(logger);
    setTimeout(() => { ${code} });`;
  const result = await run(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
  return [result.code, readFileSync(path, 'utf8').trim() || result.stdout.trim()];
}

for (const [name, code, expected] of [
  [
    'an uncaught exception is logged and still ends the process',
    'throw new TypeError("boom")',
    [1, 'ERR uncaughtException TypeError: boom'],
  ],
  [
    'so is an unhandled rejection',
    'Promise.reject(new Error("no"))',
    [1, 'ERR unhandledRejection Error: no'],
  ],
  [
    "the application's own listeners keep it alive, and each error is logged once",
    'process.on("unhandledRejection", () => {}).on("uncaughtException", () => {}); Promise.reject(7); setTimeout(() => { throw new Error("b") }, 1)',
    [0, 'ERR unhandledRejection Non-error: 7\nERR uncaughtException Error: b'],
  ],
  [
    'a process warning is a WARN',
    'process.emitWarning("old", "DeprecationWarning")',
    [0, 'WARN warning DeprecationWarning: old'],
  ],
  ['nothing is logged after unregistering', 'unregisterErrorHandler(logger); throw new Error("x")', [1, '']],
  [
    'a waiting digest is mailed when the process runs out of work',
    'createLogger({ writers: [{ name: "mail", from: "a", to: "b", transport: { sendMail: async (mail) => console.log(mail.subject) } }] }).err("x")',
    [0, 'Glowbug (ERR=1)'],
  ],
]) {
  test(name, async () => assert.deepEqual(await outcomeOf(code), expected));
}
