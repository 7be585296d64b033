import { CONSOLE_CSS } from '../panels/console/styles.js';
import { NETWORK_CSS } from '../panels/network/styles.js';
import { addStyles } from '../platform/style-sheet.js';
import { BASE_CSS } from '../widgets/styles/base.js';
import { CONTENT_CSS } from '../widgets/styles/content.js';
import { CONTROLS_CSS } from '../widgets/styles/controls.js';
import { STATES_CSS } from '../widgets/styles/states.js';
import { themeCss } from './theme.js';

const SHARED_CSS = [BASE_CSS, CONTROLS_CSS, CONTENT_CSS, STATES_CSS, NETWORK_CSS, CONSOLE_CSS];

/** Gives the element a styled shadow root, and returns the place in it to draw in. */
export function createStyledRoot(element: HTMLElement, ownCss: string[]): HTMLElement {
  const root = element.attachShadow({ mode: 'open' });
  addStyles(root, [themeCss('.root'), ...SHARED_CSS, ...ownCss].join(''));
  const stage = document.createElement('div');
  stage.style.display = 'contents';
  return root.appendChild(stage);
}
