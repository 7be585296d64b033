// The page's side of `glowbug reproduce`. It runs before the page's own scripts.
export { shiftClock } from './clock.js';
