import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

// The overlay's limit is its budget. The loader and the recorder are over theirs, 14 and 56 KiB, which `npm run bench`
// checks and docs/performance.md explains. Their limits here only keep them from growing unnoticed.
const LIMITS_KIB = { 'glowbug.loader.min.js': 18, 'glowbug.min.js': 64, 'glowbug.overlay.min.js': 64 };

for (const [file, limitKiB] of Object.entries(LIMITS_KIB)) {
  test(`${file} is at most ${limitKiB} KiB gzipped`, () => {
    const size = gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length / 1024;
    assert.ok(size <= limitKiB, `${file} is ${size.toFixed(1)} KiB gzipped`);
  });
}
