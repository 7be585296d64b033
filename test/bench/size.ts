import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { checkBudgets } from './measure.js';

const BUDGETS_KIB = { 'glowbug.loader.min.js': 14, 'glowbug.min.js': 56, 'glowbug.overlay.min.js': 64 };

const kib = (file) => gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length / 1024;
const files = readdirSync('dist').filter((name) => /^glowbug.*\.js$/.test(name));
console.table(Object.fromEntries(files.map((file) => [file, { 'gzip KiB': kib(file).toFixed(1) }])));
checkBudgets(
  Object.entries(BUDGETS_KIB).map(([file, budget]) => [`${file}, in KiB gzipped,`, kib(file), budget]),
);
