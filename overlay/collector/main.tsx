import { render } from 'preact';
import { App } from './app.js';
import { PAGE_CSS } from './styles.js';

// An adopted sheet needs no 'unsafe-inline'.
const sheet = new CSSStyleSheet();
sheet.replaceSync(PAGE_CSS);
document.adoptedStyleSheets = [sheet];
render(<App />, document.body);
