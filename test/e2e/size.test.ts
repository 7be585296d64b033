import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

// The loader is over its budget of 14 KiB, which `npm run bench` checks and docs/performance.md explains. Its limit
// here only keeps it from growing unnoticed. The other two are the budgets.
const LIMITS_KIB = { 'glowbug.loader.min.js': 17.5, 'glowbug.min.js': 56, 'glowbug.overlay.min.js': 64 };

for (const [file, limitKiB] of Object.entries(LIMITS_KIB)) {
  test(`${file} is at most ${limitKiB} KiB gzipped`, () => {
    const size = gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length / 1024;
    assert.ok(size <= limitKiB, `${file} is ${size.toFixed(1)} KiB gzipped`);
  });
}
