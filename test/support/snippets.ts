import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

/** The one code block that has `text` in it, of a page such as `README.md`. */
export function snippet(page, text) {
  const markdown = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');
  const blocks = Array.from(markdown.matchAll(/^```\w*\n(.*?)^```$/gms), ([, code]) => code);
  const found = blocks.filter((code) => code.includes(text));
  assert.equal(found.length, 1, `${page} should have one code block with ${text}`);
  return found[0];
}
