// The entry `glowbug/playwright`, which generated tests import.
export { MAX_ANSWER_MS } from '../replay/limits.js';
