import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { shorten } from '../../../src/node/reproduce/shorten.js';

const open = { action: 'open', path: '/', at: 0 };
const clicks = Array.from({ length: 40 }, (_, index) => ({ action: 'click', at: index + 1 }));
const needing = (needed) => async (steps) => needed.every((step) => steps.includes(step));
const { signal } = new AbortController();

it('keeps exactly the steps that the failure needs', () =>
  fc.assert(
    fc.asyncProperty(fc.subarray(clicks), async (needed) =>
      assert.deepEqual(await shorten([open, ...clicks], needing(needed), signal), {
        steps: [open, ...needed],
        isMinimal: true,
      }),
    ),
    { seed: 1, numRuns: 30 },
  ));

it('starts on a later page if that is enough', async () => {
  const steps = [open, clicks[0], { action: 'follow', path: '/cart', at: 2 }, clicks[5]];
  const fails = async (tried) => tried.includes(clicks[5]) && tried.some(({ path }) => path === '/cart');
  assert.deepEqual((await shorten(steps, fails, signal)).steps, [
    { action: 'open', path: '/cart', at: 2, label: 'open /cart' },
    clicks[5],
  ]);
});

it('gives the steps that it has when the time is up', async () => {
  const steps = [open, ...clicks];
  assert.deepEqual(await shorten(steps, needing([]), AbortSignal.abort()), { steps, isMinimal: false });
});
