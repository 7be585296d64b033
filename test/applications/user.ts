import { fileURLToPath } from 'node:url';

export const PASSWORD = 'correct-horse-7';
export const installed = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));

/** A person pauses between actions. */
const pause = (page) => page.waitForTimeout(300);

export async function click(page, selector, options?) {
  await page.locator(selector).first().click(options);
  await pause(page);
}

export async function press(page, key) {
  await page.keyboard.press(key);
  await pause(page);
}

/** Types into the element, or without one, wherever the focus is. */
export async function type(page, text, selector?) {
  if (selector) await click(page, selector);
  await page.keyboard.type(text, { delay: 40 });
  await pause(page);
}

export async function drag(page, selector, { x, y }) {
  await page.locator(selector).first().hover();
  const box = await page.locator(selector).first().boundingBox();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + x, box.y + box.height / 2 + y, { steps: 8 });
  await page.mouse.up();
  await pause(page);
}
