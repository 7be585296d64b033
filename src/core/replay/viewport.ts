import { asAmountUpTo, asObject } from '../json/untrusted-json.js';
import type { Viewport } from '../log/report.js';

const MAX_PIXELS = 10_000;

/** A size from a report, if a browser can be given it. */
export function viewportOf(given: unknown): Viewport | undefined {
  const [width, height] = ['width', 'height'].map((side) => asAmountUpTo(MAX_PIXELS, asObject(given)[side]));
  return width && height ? { width: Math.ceil(width), height: Math.ceil(height) } : undefined;
}
