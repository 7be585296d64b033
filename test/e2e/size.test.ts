import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

// The overlay's limit is its budget. The recorder is over its budget of 38 KiB, which `npm run bench` checks and
// docs/performance.md explains; its limit here only keeps it from growing unnoticed.
for (const [file, limitKiB] of Object.entries({ 'glowbug.min.js': 52, 'glowbug.overlay.min.js': 64 })) {
  test(`${file} is at most ${limitKiB} KiB gzipped`, () => {
    const size = gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length / 1024;
    assert.ok(size <= limitKiB, `${file} is ${size.toFixed(1)} KiB gzipped`);
  });
}
