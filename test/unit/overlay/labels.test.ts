import assert from 'node:assert/strict';
import { it } from 'node:test';
import { headline } from '../../../overlay/panels/console/entry-view.js';
import { readableUrl } from '../../../overlay/platform/decoded-text.js';
import { shortPlaceOf } from '../../../overlay/widgets/stack.js';
import { request } from './samples.js';

it('decodes a URL, apart from separators, invisible characters and malformed escapes', () => {
  assert.equal(readableUrl('/Zo%C3%AB%20tents?f=%5Ball%5D'), '/Zoë tents?f=[all]');
  for (const url of ['/a%2Fb%3F?q=%26%3D%2B%23%2520', '/%0A%E2%80%AE', '/%E9%zz'])
    assert.equal(readableUrl(url), url);
});

it('keeps the status near the start of a line whose URL is long', () => {
  const line = headline(request({ url: `https://shop.example/${'x'.repeat(1000)}`, status: 404 }));
  assert.match(line, /^.{0,250} → 404/);
});

it('names a script by its file, whatever its query, and the page itself as the index', () => {
  const files = ['https://shop.example/js.php?from=a/b', 'https://shop.example/', 'C:\\shop\\cart.php'];
  assert.deepEqual(
    files.map((file) => shortPlaceOf({ file, line: 7 })),
    ['js.php:7', '(index):7', 'cart.php:7'],
  );
});
