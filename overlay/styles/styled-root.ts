import { themeCss } from '../theme.js';
import { BASE_CSS } from './base.js';
import { PANELS_CSS } from './panels.js';

/** A constructed style sheet needs nothing from the page's `style-src`. */
export function createStyledRoot(element: HTMLElement, ownCss: string): ShadowRoot {
  const root = element.attachShadow({ mode: 'open' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(themeCss('.root') + BASE_CSS + PANELS_CSS + ownCss);
  root.adoptedStyleSheets = [sheet];
  return root;
}
