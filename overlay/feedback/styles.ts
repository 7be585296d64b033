import { themeCss } from '../app/theme.js';
import { css } from '../widgets/styles/css.js';

// The text is 16px because iOS zooms in on a field with less.
const FORM_CSS = css`
  :host {
    all: initial !important;
  }
  * {
    box-sizing: border-box;
  }
  dialog {
    position: fixed;
    inset: 0;
    z-index: 2147483647;
    width: min(440px, 100vw - 24px);
    max-width: none;
    height: fit-content;
    max-height: calc(100% - 24px);
    margin: auto;
    padding: 20px;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--bg);
    color: var(--text);
    font: 16px/1.4 var(--sans);
  }
  dialog::backdrop {
    background: #0006;
  }
  h2 {
    margin: 0 0 12px;
    font-size: 19px;
  }
  p {
    margin: 8px 0;
  }
  p:empty {
    margin: 0;
  }
  #notice {
    color: var(--dim);
    font-size: 14px;
  }
  strong {
    display: block;
    margin-top: 8px;
    font: 600 20px var(--mono);
    user-select: all;
  }
  textarea,
  button {
    padding: 10px;
    border: 1px solid var(--dim);
    border-radius: 6px;
    background: var(--bg);
    color: inherit;
    font: inherit;
  }
  textarea {
    display: block;
    width: 100%;
    margin-top: 4px;
    resize: vertical;
  }
  .buttons {
    display: flex;
    flex-wrap: wrap;
    justify-content: flex-end;
    gap: 8px;
    margin-top: 12px;
  }
  button {
    min-width: 88px;
    min-height: 44px;
    cursor: pointer;
  }
  button[type='submit'] {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--bg);
  }
`;

export const FEEDBACK_CSS = themeCss('dialog') + FORM_CSS;
