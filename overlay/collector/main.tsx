import { render } from 'preact';
import { addStyles } from '../platform/style-sheet.js';
import { App } from './app.js';
import { PAGE_CSS } from './styles.js';

addStyles(document, PAGE_CSS);
render(<App />, document.body);
