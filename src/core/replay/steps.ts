import { asAmount, asArray, asObject, asText, type Fields } from '../json/untrusted-json.js';
import type { LogEvent } from '../log/event.js';
import { loadOf } from '../log/order.js';

/** An element as the recorder describes it. Only the driver in the page reads its other members. */
export type Target = Fields & { role?: string; name?: string; frame?: Target };

export interface Point {
  x: number;
  y: number;
}

export interface Pointer {
  modifiers?: string[];
  position?: Point;
  touch?: boolean;
  button?: 'right';
}

/** Marks a value that may not be what the user typed. */
export interface Guess {
  /** Other values to try, the most likely first. */
  alternatives: string[];
}

export type Action =
  /** `follow` is a page load that the previous step caused. */
  | { action: 'open' | 'reload' | 'back' | 'forward' | 'follow'; path: string }
  | { action: 'click' | 'dblclick'; target: Target; pointer: Pointer }
  | { action: 'drag'; target: Target; pointer: Pointer; by: Point }
  /** The kind `editor` inserts the text at the caret. Any other kind replaces the field's text. */
  | { action: 'fill'; target: Target; kind: string; length?: number; value?: string; guess?: Guess }
  | { action: 'check'; target: Target; checked: boolean }
  | { action: 'select'; target: Target; positions: number[] }
  | { action: 'attach'; target: Target; files: number }
  | { action: 'press'; target: Target; key: string }
  | { action: 'submit'; target: Target };

/** Something that the user did. `at` is in epoch milliseconds, and `label` is recorded text. */
export type Step = Action & { at: number; label: string };

const KEY = /^((Control|Alt|Shift|Meta)\+)*([A-Z][A-Za-z\d]{1,20}|\S)$/;
const MODIFIERS = ['Control', 'Alt', 'Shift', 'Meta'];
const MAX_TEXT_LENGTH = 100_000;
const MAX_FILES = 20;
const MAX_FRAME_DEPTH = 10;

/** A URL without its origin, which a replay replaces. */
export function pathOf(url: unknown): string | undefined {
  const path = /^https?:\/\/[^/?#]*(.*)$/.exec(asText(url) ?? '')?.[1];
  return path === undefined || path.startsWith('/') ? path : `/${path}`;
}

function pointerOf({ modifiers, position, touch, button }: Fields): Pointer {
  const held = MODIFIERS.filter((key) => asArray(modifiers).includes(key));
  const [x, y] = [asAmount(asObject(position).x), asAmount(asObject(position).y)];
  return {
    ...(held.length > 0 && { modifiers: held }),
    ...(x !== undefined && y !== undefined && { position: { x, y } }),
    ...(touch === true && { touch }),
    ...(button === 'right' && { button }),
  };
}

export function targetIn({ target, selector }: Fields, depth = 0): Target {
  // The first release recorded a click by its selector alone.
  if (!target) return { selector: asText(selector) };
  const { role, name, frame, ...others } = asObject(target);
  const inFrame = !!frame && depth < MAX_FRAME_DEPTH && { frame: targetIn({ target: frame }, depth + 1) };
  // An element without a role is often one of hundreds with its tag, and its selector helps to tell them apart.
  const isPlain = asText(selector)?.split(' > ').pop()?.split(/[#.]/)[0] === role && role !== 'button';
  const hint = isPlain && { selector: asText(selector) };
  return { role: asText(role), name: asText(name), ...others, ...hint, ...inFrame };
}

function actionOf({ source, extra }: LogEvent): Action | undefined {
  const target = targetIn(extra);
  const action = source === 'click' ? 'click' : extra.action;
  const key = asText(extra.press) ?? '';
  const length = asAmount(extra.length);
  switch (action) {
    case 'click':
    case 'dblclick':
      return { action, target, pointer: pointerOf(extra) };
    case 'drag': {
      const { x, y } = asObject(extra.by);
      return { action, target, pointer: pointerOf(extra), by: { x: Number(x) || 0, y: Number(y) || 0 } };
    }
    case 'fill': {
      const text = {
        length: length && Math.min(Math.floor(length), MAX_TEXT_LENGTH),
        value: asText(extra.value),
      };
      return { action, target, kind: asText(extra.kind) ?? 'text', ...text };
    }
    case 'check':
      return { action, target, checked: extra.checked === true };
    case 'select':
      return {
        action,
        target,
        positions: asArray(extra.positions).flatMap((index) => asAmount(index) ?? []),
      };
    case 'attach':
      return { action, target, files: Math.min(Math.floor(asAmount(extra.files) ?? 0), MAX_FILES) };
    case 'press':
      return KEY.test(key) ? { action, target, key } : undefined;
    case 'submit':
      return { action, target };
    default:
      return undefined;
  }
}

/** Tracks the tab's session history, and converts each navigation event to the step that caused it. */
function trackHistory(): (event: LogEvent, arrival: unknown) => Action | undefined {
  const entries: string[] = [];
  let index = -1;

  function push(path: string): void {
    index++;
    entries.splice(index, Infinity, path);
  }

  return ({ extra: { type, url } }, arrival) => {
    const path = pathOf(url);
    if (path === undefined) return undefined;
    const isFirst = index < 0;
    if (!isFirst && (type === 'push' || type === 'replace')) {
      if (type === 'push') push(path);
      else entries[index] = path;
      return undefined;
    }
    const isTraversal = type !== 'load' || arrival === 'traverse';
    const move = isTraversal ? [-1, 1].find((offset) => entries[index + offset] === path) : undefined;
    if (move) {
      index += move;
      return { action: move < 0 ? 'back' : 'forward', path };
    }
    const isSame = entries[index] === path;
    if (!isSame) push(path);
    if (!isFirst && arrival === 'arrive') return { action: 'follow', path };
    return { action: isSame ? 'reload' : 'open', path };
  };
}

/** The navigations of the tab itself. A recorder in a frame logs the frame's navigations, and marks its page load. */
export function topLevelNavigations(events: LogEvent[]): LogEvent[] {
  const frames = new Set(
    events.filter(({ source, extra }) => source === 'step' && extra.action === 'frame').map(loadOf),
  );
  const all = events.filter(({ source }) => source === 'navigation');
  const topLevel = all.filter((event) => !frames.has(loadOf(event)));
  // If only the frame has a recorder, its page is opened by itself.
  return topLevel.length ? topLevel : all;
}

/** The user's steps in one tab's events. Actions that the browser or the page derived from them are left out. */
export function stepsOf(events: LogEvent[]): Step[] {
  const navigations = new Set(topLevelNavigations(events));
  const loads = new Set([...navigations].map(loadOf));
  const actions = events.filter(
    (event) =>
      navigations.has(event) ||
      event.source === 'click' ||
      (event.source === 'step' && event.extra.action !== 'storage' && event.extra.action !== 'frame'),
  );
  const framesAsPages = events.filter((event) => event.extra.action === 'frame' && loads.has(loadOf(event)));
  // If any click was real, the scripted ones came from the page. If none was, a test script acted as the user.
  const isByPerson = actions.some(({ source, extra }) => source === 'click' && !extra.scripted);
  const navigate = trackHistory();
  const steps: Step[] = [];
  actions.forEach((event, index) => {
    const { source, extra, timestamp: at } = event;
    if (extra.derived || (extra.scripted && isByPerson)) return;
    const action =
      source === 'navigation' ? navigate(event, actions[index + 1]?.extra.action) : actionOf(event);
    if (!action) return;
    if (framesAsPages.length && 'target' in action) delete action.target.frame;
    // A double click comes after its two clicks.
    const clicks = steps.slice(-2).filter((step) => action.action === 'dblclick' && step.action === 'click');
    const start = clicks.length === 2 ? steps.splice(-2)[0]!.at : at;
    steps.push({
      ...action,
      at: start,
      label: 'path' in action ? `${action.action} ${action.path}` : event.message,
    });
  });
  // Typing is logged when it pauses.
  return steps.sort((a, b) => a.at - b.at);
}
