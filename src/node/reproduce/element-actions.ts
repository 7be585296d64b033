import type { ElementHandle, Frame, JSHandle, Page } from 'playwright-core';
import { sleep } from '../../core/replay/response-sequencer.js';
import { DRIVER, type Driver } from '../../core/replay/driver-protocol.js';
import type { Action, Point, Target } from '../../core/replay/steps.js';
import { placeholderFile } from './placeholder-file.js';

export type ElementAction = Extract<Action, { target: Target }> | { action: 'hover'; target: Target };

export interface ActionOptions {
  isOver(): boolean;
  /** Called each time the element is found, before it is acted on. */
  onFound?(): void;
  isQuick?: boolean;
}

type Handle = ElementHandle;
type ClickOptions = NonNullable<Parameters<Handle['click']>[0]>;

/** How long an element may take to appear and to be ready. */
const STEP_TIMEOUT_MS = 5000;
/** A page may replace the element meanwhile, so it is looked up again after each try. */
const TRY_TIMEOUT_MS = 1500;
/** On a busy machine, few tries fit in the time. */
const MIN_TRIES = 5;
const RETRY_MS = 50;
/** After this long, a missing element is also looked for by scrolling and by hovering over menus. */
const EXPLORE_AFTER_MS = 1500;
const QUICK_STEP_TIMEOUT_MS = 700;
const DRAG_MOVES = 8;
/** Longer text is inserted at once, as a paste is. */
const MAX_TYPED_LENGTH = 300;
/** Editors read their hidden field after each key, and some do so on a timer. */
const KEY_DELAY_MS = 10;
const BARE_TIMEOUT = /Timeout \d+ms exceeded/;
const TYPED_KIND = /^(text|search|email|url|tel|password)$/;

export const driverOf = (page: Page | Frame): Promise<JSHandle<Driver>> =>
  page.evaluateHandle((name) => Reflect.get(globalThis, name) as Driver, DRIVER);

const asElement = (handle: JSHandle) => handle.asElement() as Handle | null;

async function drag(page: Page, element: Handle, { pointer, by }: Extract<Action, { action: 'drag' }>) {
  await element.hover({ position: pointer.position, timeout: TRY_TIMEOUT_MS });
  const box = (await element.boundingBox())!;
  const { x, y } = pointer.position ?? { x: box.width / 2, y: box.height / 2 };
  await page.mouse.down();
  await page.mouse.move(box.x + x + by.x, box.y + y + by.y, { steps: DRAG_MOVES });
  await page.mouse.up();
}

/** Different styles can make an element smaller than the user's was. The click then goes to its centre. */
async function positionIn(element: Handle, position: Point | undefined): Promise<Point | undefined> {
  const box = position && (await element.boundingBox());
  return box && position.x <= box.width && position.y <= box.height ? position : undefined;
}

async function act(frame: Frame, element: Handle, step: ElementAction): Promise<unknown> {
  // A step must not be retried because the navigation that it started is slow.
  const options = { timeout: TRY_TIMEOUT_MS, noWaitAfter: true };
  const page = frame.page();
  const driver = await driverOf(frame);
  const focus = () => driver.evaluate((own, target) => own.focus(target), element);
  switch (step.action) {
    case 'click':
    case 'dblclick': {
      // A click would leave the select's list open. The chosen option is a separate step.
      if (await driver.evaluate((own, hit) => own.isInSelect(hit), element)) return element.focus();
      const { touch, ...pointer } = {
        ...step.pointer,
        position: await positionIn(element, step.pointer.position),
      };
      const canTap = touch && step.action === 'click' && (await driver.evaluate((own) => own.hasTouch()));
      return element[canTap ? 'tap' : step.action]({ ...options, ...(pointer as ClickOptions) });
    }
    case 'hover':
      // The pointer may have rested on a child, or on whatever covers the element.
      return element.hover({ ...options, force: true });
    case 'drag':
      return drag(page, element, step);
    case 'fill': {
      if (step.kind === 'editor') {
        const text = step.value ?? '';
        await focus();
        return text.length > MAX_TYPED_LENGTH
          ? page.keyboard.insertText(text)
          : page.keyboard.type(text, { delay: KEY_DELAY_MS });
      }
      const given = { field: element, text: step.value ?? '' };
      const value = await driver.evaluate((own, { field, text }) => own.valueFor(field, text), given);
      if (step.kind === 'range')
        return driver.evaluate((own, { field, text }) => own.setSlider(field, text), {
          ...given,
          text: value,
        });
      // The user typed something and deleted it. Emptying an empty field would fire no event.
      if (!value && TYPED_KIND.test(step.kind) && (await element.inputValue().catch(() => undefined)) === '')
        await element.fill('0', options);
      await element.fill(value, options);
      // `fill` fires no key events, and some pages listen for them. End does not change the text.
      return TYPED_KIND.test(step.kind) && page.keyboard.press('End');
    }
    case 'check':
      return driver.evaluate((own, { box, checked }) => own.setChecked(box, checked), {
        box: element,
        checked: step.checked,
      });
    case 'select':
      return element.selectOption(
        step.positions.map((index) => ({ index })),
        options,
      );
    case 'attach': {
      const accept = (await element.getAttribute('accept')) ?? '';
      const files = Array.from({ length: step.files }, (_, index) => placeholderFile(accept, index));
      return element.setInputFiles(files, options);
    }
    case 'press':
      await focus();
      return page.keyboard.press(step.key);
    case 'submit':
      return driver.evaluate((own, form) => own.submit(form), element);
  }
}

async function find(page: Page, target: Target): Promise<{ frame: Frame; element: Handle } | undefined> {
  const frame = target.frame
    ? await (await find(page, target.frame))?.element.contentFrame()
    : page.mainFrame();
  if (!frame) return undefined;
  const driver = await driverOf(frame);
  const element = asElement(await driver.evaluateHandle((own, given) => own.find(given), target));
  return element ? { frame, element } : undefined;
}

/** Resolves to whether the element was there. */
async function tryOnce(page: Page, step: ElementAction, onFound?: () => void): Promise<boolean> {
  const found = await find(page, step.target);
  if (!found) return false;
  const { frame, element } = found;
  onFound?.();
  if (step.action === 'click') {
    const driver = await driverOf(frame);
    const menu = asElement(await driver.evaluateHandle((own, hidden) => own.shownAncestor(hidden), element));
    await menu?.hover({ timeout: TRY_TIMEOUT_MS });
  }
  await act(frame, element, step);
  return true;
}

/** Scrolls and hovers, as a user does to bring an element onto the page. */
async function explore(page: Page, attempt: number): Promise<void> {
  const driver = await driverOf(page);
  await driver.evaluate((own) => own.scrollOn(1));
  const opener = asElement(await driver.evaluateHandle((own, given) => own.menuOpener(given), attempt));
  const box = await opener?.boundingBox();
  if (box) await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
}

/** The last reason in Playwright's call log, such as "element is not enabled". */
function reasonIn({ message }: Error): string {
  const reasons = message.match(
    /element is not \w+|element is outside of the viewport|intercepts pointer events|did not find some options/g,
  );
  return reasons?.at(-1)?.replace(/^intercepts.*/, 'another element covers it') ?? message.split('\n')[0]!;
}

/** Performs the step as a user would, or throws an error that says why it cannot. */
export async function actOnElement(
  page: Page,
  step: ElementAction,
  { isOver, onFound, isQuick }: ActionOptions,
): Promise<void> {
  const started = Date.now();
  let reason = 'no such element is on the page';
  // A quick run gives up early on an element, but not on a browser that was too busy to look at it.
  const hasTime = (attempt: number) =>
    isQuick && !BARE_TIMEOUT.test(reason)
      ? Date.now() - started < QUICK_STEP_TIMEOUT_MS
      : attempt < MIN_TRIES || Date.now() - started < STEP_TIMEOUT_MS;
  for (let attempt = 0; hasTime(attempt) && !isOver() && !page.isClosed(); attempt++) {
    try {
      if (await tryOnce(page, step, onFound)) return;
      if (Date.now() - started > EXPLORE_AFTER_MS) await explore(page, attempt);
    } catch (error) {
      // The click was delivered, but the page was too busy to confirm it in time.
      if (/performing \w+ action\W*\w*\W*$|action done/.test((error as Error).message)) return;
      reason = reasonIn(error as Error);
    }
    await sleep(RETRY_MS);
  }
  if (!isOver()) throw new Error(reason);
}
