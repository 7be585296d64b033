#!/usr/bin/env node
import { createRequire } from 'node:module';
import { collect } from './collect.js';
import { exportEvents } from './export.js';
import { HELP } from './help.js';
import { printError } from '../server/print-error.js';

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
  } else {
    throw new Error(
      `"${command}" is not a command. The commands are collect and export; see "glowbug --help".`,
    );
  }
} catch (error) {
  printError(error);
  process.exitCode = 1;
}
