import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build } from 'esbuild';
import { recorded, recordedPage, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';

const visit = useBrowser();

const FORM = `<form onsubmit="event.preventDefault(); hit.textContent = 'Results for ' + city.value.toUpperCase()">
  <label>City <input id="city"></label><input id="key" type="password" aria-label="Password">
  <select aria-label="Size"><option>Small<option>Large</select>
  <button class="px-4 py-2"><b>Apply</b> coupon</button></form>
  <a id="hit" href="#"></a><p data-glowbug-private><button id="name">Ada Lovelace</button></p>`;

async function fillIn(t, capture) {
  const { page } = await visit(t, recordedPage({ capture }, FORM));
  await page.type('#city', 'Marseille');
  await page.type('#key', 'hunter2');
  await page.select('select', 'Large');
  for (const selector of ['form b', '#hit', '#name']) await page.click(selector);
  return (await recorded(page)).filter(({ source }) => source === 'step' || source === 'click');
}

const lastFill = (steps, id) =>
  steps.findLast(({ extra }) => extra.action === 'fill' && extra.target.id === id).extra;

test('steps are named as a person would, without what was typed', async (t) => {
  const steps = await fillIn(t, {});
  assert.deepEqual(
    [...new Set(steps.map(({ message }) => message))],
    [
      'fill textbox "City"',
      'fill textbox "Password"',
      'select combobox "Size"',
      'click button "Apply coupon"',
      'submit form',
      'click link "Results for [masked]"',
      'click button #name',
    ],
  );
  assert.equal(lastFill(steps, 'city').length, 9);
  assert.equal(lastFill(steps, 'key').length, undefined);
  assert.equal(steps.find(({ source }) => source === 'click').extra.selector, 'form > button.px-4.py-2 > b');
  assert.doesNotMatch(JSON.stringify(steps), /marseille|hunter2|Lovelace/i);
});

test("inputs: 'values' adds the text, but never a password's", async (t) => {
  const steps = await fillIn(t, { inputs: 'values' });
  assert.equal(lastFill(steps, 'city').value, 'Marseille');
  assert.doesNotMatch(JSON.stringify(steps), /hunter2/);
});

test('inputs: false records no field, and still keeps typed text out of names', async (t) => {
  const steps = await fillIn(t, { inputs: false });
  assert.deepEqual([...new Set(steps.map(({ extra }) => extra.action))], ['click', 'submit']);
  assert.doesNotMatch(JSON.stringify(steps), /marseille/i);
});

test('a click in a frame is recorded once, also after that frame has started a recorder by import', async (t) => {
  const stdin = { contents: `import { init } from 'glowbug'; window.start = init;`, resolveDir: '.' };
  const [bundle] = (await build({ stdin, bundle: true, write: false })).outputFiles;
  const { page } = await visit(t, {
    '/': recordedPage({}, '<iframe src="/inner"></iframe>'),
    '/inner': '<script src="/inner.js"></script><button id=a>Before</button><button id=b>After</button>',
    '/inner.js': (_, response) => reply(response, 200, 'text/javascript', bundle.text),
  });
  const [, frame] = page.frames();
  await frame.click('#a');
  await frame.evaluate('client = start()');
  await frame.click('#b');
  await frame.evaluate('client.flush()');
  assert.deepEqual(
    (await recorded(page, 'click')).map(({ extra }) => extra.target.name),
    ['Before', 'After'],
  );
});

for (const [overlay, expected] of [
  [true, ['Control+k']],
  [false, ['Control+k', 'Control+`']],
]) {
  test(`with overlay: ${overlay}, the shortcuts among the steps are ${expected}`, async (t) => {
    const { page } = await visit(t, recordedPage({ overlay }));
    await page.keyboard.down('Control');
    for (const key of ['k', 'Backquote']) await page.keyboard.press(key);
    assert.deepEqual(
      (await recorded(page, 'step')).map(({ extra }) => extra.press),
      expected,
    );
  });
}
