import { css } from './css.js';

/** Buttons, fields, bars, tabs and forms. */
export const CONTROLS_CSS = css`
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
  button,
  input,
  select,
  textarea {
    margin: 0;
    color: inherit;
    border: 0;
    border-radius: 4px;
    background: none;
  }
  button,
  select,
  input {
    font: inherit;
  }
  button {
    display: inline-flex;
    flex: none;
    gap: 5px;
    align-items: center;
    justify-content: center;
    min-width: var(--control);
    height: var(--control);
    padding: 0 7px;
    white-space: nowrap;
    cursor: pointer;
    touch-action: manipulation;
  }
  button:has(> .icon:only-child) {
    padding: 0 4px;
  }
  button[aria-pressed='true'],
  .top > [aria-expanded='true'] {
    color: var(--accent);
    background: var(--selected);
  }
  button.primary {
    padding: 0 10px;
    color: var(--bg);
    background: var(--accent);
  }
  button.primary:focus-visible {
    outline-offset: 1px;
  }
  button.link {
    height: auto;
    padding: 0;
    color: var(--accent);
    font-family: var(--sans);
    text-decoration: underline;
  }
  input,
  textarea,
  .field select {
    min-width: 0;
    min-height: var(--control);
    padding: 2px 6px;
    border: 1px solid var(--line);
    background: var(--bg);
  }
  input[type='checkbox'] {
    flex: none;
    min-height: 0;
    accent-color: var(--accent);
  }
  ::placeholder {
    color: var(--dim);
    opacity: 1;
  }
  select {
    max-width: 140px;
    height: var(--control);
    padding: 0 2px;
    cursor: pointer;
  }
  option {
    color: var(--text);
    background: var(--bg);
  }
  .icon {
    width: 16px;
    height: 16px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.3;
    stroke-linecap: round;
    stroke-linejoin: round;
    opacity: 0.8;
  }

  .bar {
    display: flex;
    flex: none;
    gap: 4px;
    align-items: center;
    padding: 3px 6px;
    border-bottom: 1px solid var(--line);
  }
  .bar.top {
    background: var(--bar);
  }
  .bar.tabs {
    gap: 2px;
    padding-block: 0;
  }
  .bar.foot {
    border-top: 1px solid var(--line);
    border-bottom: 0;
  }
  .bar.strip {
    padding-left: 10px;
    background: var(--selected);
  }
  .filters {
    flex-wrap: wrap;
  }
  .filters > input,
  .find {
    flex: 1;
    width: 60px;
    max-width: 280px;
  }
  .plain > .find {
    margin-left: auto;
    max-width: 180px;
  }
  .plain > [type='search'] {
    flex: 1;
  }
  .choices {
    display: flex;
    flex: 1 0 auto;
    gap: 4px;
  }
  .tally {
    padding: 0 6px;
    white-space: nowrap;
  }
  .subject {
    flex: 1;
    min-width: 0;
    overflow: hidden;
    white-space: nowrap;
    text-overflow: ellipsis;
  }
  [role='tablist'] {
    display: flex;
    overflow-x: auto;
    scrollbar-width: none;
  }
  [role='tab'] {
    height: calc(var(--control) + 6px);
    padding: 0 10px;
    border-radius: 0;
    color: var(--dim);
  }
  [role='tab'][aria-selected='true'] {
    color: var(--text);
    box-shadow: inset 0 -2px var(--accent);
  }
  .tag {
    flex: none;
    padding: 0 5px;
    border-radius: 8px;
    color: var(--bg);
    background: var(--dim);
    font: 600 10px/15px var(--sans);
  }
  .tag.error {
    background: var(--error);
  }
  .tag.warn {
    background: var(--warn);
  }

  .fields {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 8px;
    align-content: start;
    align-items: end;
    padding: 6px 10px 10px;
  }
  .field {
    display: grid;
    flex: 1 1 180px;
    gap: 2px;
    min-width: 0;
  }
  .field > span {
    color: var(--dim);
  }
  .field.short {
    flex: 0 0 88px;
  }
  .field.tall {
    flex-basis: 260px;
    align-self: start;
  }
  .field > * {
    width: 100%;
    resize: vertical;
  }
  .fields > .hint {
    flex: 1 1 200px;
    padding: 0;
  }
  .break {
    flex-basis: 100%;
  }
  .check {
    display: flex;
    gap: 6px;
    align-items: center;
    min-height: var(--control);
    font-family: var(--sans);
  }
`;
