import { css } from './css.js';

/** Server lines, console entries and the command line. */
export const CONSOLE_CSS = css`
  .level {
    flex: none;
    width: 66px;
    overflow: hidden;
    color: var(--dim);
    font: 11px/18px var(--sans);
    white-space: nowrap;
    text-overflow: ellipsis;
  }
  .place {
    flex: none;
    float: right;
    max-width: 45%;
    margin-left: 12px;
    overflow: hidden;
    white-space: nowrap;
    text-overflow: ellipsis;
  }
  .scroll.server {
    padding-inline: 4px;
  }
  .line {
    display: flex;
    padding: 1px 6px 1px 14px;
    border-bottom: 1px solid var(--hover);
    white-space: pre-wrap;
  }
  .line > div {
    flex: 1;
    min-width: 0;
  }
  :is(.line > div, td, th, .result) > .leaf {
    display: inline;
    padding: 0;
  }
  .server summary:has(b) {
    padding-block: 2px;
  }
  table {
    clear: both;
    margin: 3px 0;
    border-collapse: collapse;
    overflow-wrap: break-word;
  }
  th,
  td {
    padding: 0 8px;
    border: 1px solid var(--line);
    text-align: left;
    vertical-align: top;
  }
  th {
    background: var(--bar);
    font-weight: 600;
  }
  .switches {
    padding: 10px;
  }

  .entry {
    border-bottom: 1px solid var(--hover);
    line-height: 18px;
    overflow-wrap: anywhere;
  }
  .headline {
    display: flex;
    gap: 8px;
    align-items: baseline;
    padding: calc((var(--row) - 19px) / 2) 10px calc((var(--row) - 19px) / 2) 6px;
    cursor: pointer;
  }
  .headline::before {
    margin-right: -3px;
  }
  .headline > .dim {
    flex: none;
  }
  .message {
    flex: 1;
    min-width: 0;
    max-height: 54px;
    overflow: hidden;
    white-space: pre-wrap;
  }
  .expanded .message {
    max-height: none;
  }
  .expansion {
    padding: 0 10px 6px 22px;
    white-space: pre-wrap;
  }
  .command {
    padding: 2px 10px 2px 22px;
  }
  .typed {
    color: var(--accent);
    white-space: pre-wrap;
  }
  .typed::before,
  .prompt::before {
    content: '\203a';
    position: absolute;
    left: 10px;
    color: var(--accent);
    font: 600 15px/16px var(--sans);
  }
  .result.error * {
    color: inherit;
  }
  .prompt {
    position: relative;
    display: flex;
    flex: none;
    align-items: center;
    border-top: 1px solid var(--line);
  }
  .prompt textarea {
    flex: 1;
    padding: calc((var(--row) - 14px) / 2) 10px calc((var(--row) - 14px) / 2) 22px;
    border: 0;
    border-radius: 0;
    background: none;
    line-height: 18px;
    resize: none;
    outline-width: 1px;
    outline-offset: -1px;
  }
`;
