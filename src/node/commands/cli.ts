#!/usr/bin/env node
import { createRequire } from 'node:module';
import { collect } from './collect.js';
import { exportEvents } from './export.js';
import { listFailures } from './failures.js';
import { HELP } from './help.js';
import { uploadMaps } from './maps.js';
import { EXIT_CODES, reproduce } from './reproduce.js';
import { printError } from '../platform/print-error.js';

const [command = 'help', ...args] = process.argv.slice(2);

try {
  if (command === 'help' || [command, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    console.log(HELP);
  } else if (command === '--version' || command === '-v') {
    console.log((createRequire(import.meta.url)('glowbug/package.json') as { version: string }).version);
  } else if (command === 'collect') {
    await collect(args);
  } else if (command === 'export') {
    await exportEvents(args);
  } else if (command === 'failures') {
    await listFailures(args);
  } else if (command === 'maps') {
    await uploadMaps(args);
  } else if (command === 'reproduce') {
    // Node's own code for a crash is 1, which here would say that the failure happened again.
    process.on('uncaughtException', (error) => {
      printError(error);
      process.exit(EXIT_CODES.unknown);
    });
    // Responses that are still held back would keep the process alive.
    const code = EXIT_CODES[await reproduce(args)];
    process.stdout.write('', () => process.exit(code));
  } else {
    throw new Error(
      `"${command}" is not a command. The commands are collect, export, failures, maps and reproduce; see "glowbug --help".`,
    );
  }
} catch (error) {
  printError(error);
  process.exitCode = command === 'reproduce' ? EXIT_CODES.unknown : 1;
}
