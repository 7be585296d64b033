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
    background: none;
    border: 0;
    border-radius: 4px;
    color: inherit;
    margin: 0;
  }
  button,
  select,
  input {
    font: inherit;
  }
  button {
    align-items: center;
    cursor: pointer;
    display: inline-flex;
    flex: none;
    gap: 5px;
    height: var(--control);
    justify-content: center;
    min-width: var(--control);
    padding: 0 7px;
    touch-action: manipulation;
    white-space: nowrap;
  }
  button.icon-only {
    padding: 0 4px;
  }
  button[aria-pressed='true'],
  .top > [aria-expanded='true'] {
    background: var(--selected);
    color: var(--accent);
  }
  button.primary {
    background: var(--accent);
    color: var(--bg);
    padding: 0 10px;
  }
  button.primary:focus-visible {
    outline-offset: 1px;
  }
  button.link {
    color: var(--accent);
    font-family: var(--sans);
    height: auto;
    padding: 0;
    text-decoration: underline;
  }
  input,
  textarea,
  .field select {
    background: var(--bg);
    border: 1px solid var(--line);
    min-height: var(--control);
    min-width: 0;
    padding: 2px 6px;
  }
  input[type='checkbox'] {
    accent-color: var(--accent);
    flex: none;
    min-height: 0;
  }
  ::placeholder {
    color: var(--dim);
    opacity: 1;
  }
  select {
    cursor: pointer;
    height: var(--control);
    max-width: 140px;
    padding: 0 2px;
  }
  /* WebKit adds padding of its own, and would cut the text off. */
  .field select {
    padding-block: 0;
  }
  option {
    background: var(--bg);
    color: var(--text);
  }
  .icon {
    fill: none;
    height: 16px;
    opacity: 0.8;
    stroke: currentColor;
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 1.3;
    width: 16px;
  }

  .bar {
    align-items: center;
    border-bottom: 1px solid var(--line);
    display: flex;
    flex: none;
    gap: 4px;
    padding: 3px 6px;
  }
  .bar.top {
    background: var(--bar);
  }
  .bar.tabs {
    gap: 2px;
    padding-block: 0;
  }
  .bar.foot {
    border-bottom: 0;
    border-top: 1px solid var(--line);
  }
  .bar.strip {
    background: var(--selected);
    padding-left: 10px;
  }
  .bar.consent {
    height: auto;
    padding-block: 6px;
  }
  .consent .grow {
    white-space: normal;
  }
  .filters {
    flex-wrap: wrap;
  }
  .filters > input,
  .find {
    flex: 1;
    max-width: 280px;
    width: 60px;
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
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  [role='tablist'] {
    display: flex;
    overflow-x: auto;
    scrollbar-width: none;
  }
  [role='tab'] {
    border-radius: 0;
    color: var(--dim);
    height: calc(var(--control) + 6px);
    padding: 0 10px;
  }
  [role='tab'][aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
  .tag {
    background: var(--dim);
    border-radius: 8px;
    color: var(--bg);
    flex: none;
    font: 600 10px/15px var(--sans);
    padding: 0 5px;
  }
  .tag.error {
    background: var(--error);
  }
  .tag.warn {
    background: var(--warn);
  }

  .fields {
    align-content: start;
    align-items: end;
    display: flex;
    flex-wrap: wrap;
    gap: 4px 8px;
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
    align-self: start;
    flex-basis: 260px;
  }
  .field > * {
    resize: vertical;
    width: 100%;
  }
  .fields > .hint {
    flex: 1 1 200px;
    padding: 0;
  }
  .break {
    flex-basis: 100%;
  }
  .check {
    align-items: center;
    display: flex;
    font-family: var(--sans);
    gap: 6px;
    min-height: var(--control);
  }
`;
