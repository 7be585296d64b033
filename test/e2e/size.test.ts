import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';

for (const [file, limitKiB] of Object.entries({ 'glowbug.min.js': 38, 'glowbug.overlay.min.js': 64 })) {
  test(`${file} is at most ${limitKiB} KiB gzipped`, () => {
    const size = gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length / 1024;
    assert.ok(size <= limitKiB, `${file} is ${size.toFixed(1)} KiB gzipped`);
  });
}
