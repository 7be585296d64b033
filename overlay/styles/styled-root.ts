import { themeCss } from '../dock/theme.js';
import { BASE_CSS } from './base.js';
import { CONSOLE_CSS } from './console.js';
import { CONTENT_CSS } from './content.js';
import { CONTROLS_CSS } from './controls.js';
import { NETWORK_CSS } from './network.js';
import { STATES_CSS } from './states.js';

/** A constructed style sheet needs nothing from the page's `style-src`. */
export function createStyledRoot(element: HTMLElement, ownCss: string): ShadowRoot {
  const root = element.attachShadow({ mode: 'open' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(
    themeCss('.root') +
      BASE_CSS +
      CONTROLS_CSS +
      CONTENT_CSS +
      STATES_CSS +
      NETWORK_CSS +
      CONSOLE_CSS +
      ownCss,
  );
  root.adoptedStyleSheets = [sheet];
  return root;
}
