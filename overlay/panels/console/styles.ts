import { css } from '../../widgets/styles/css.js';

/** Server lines, console entries and the command line. */
export const CONSOLE_CSS = css`
  .level {
    color: var(--dim);
    flex: none;
    font: 11px/18px var(--sans);
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
    width: 66px;
  }
  .place {
    flex: none;
    float: right;
    margin-left: 12px;
    max-width: 45%;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .scroll.server {
    padding-inline: 4px;
  }
  .line {
    border-bottom: 1px solid var(--hover);
    display: flex;
    padding: 1px 6px 1px 14px;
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
  .server summary > b {
    line-height: 22px;
  }
  table {
    border-collapse: collapse;
    clear: both;
    margin: 3px 0;
    overflow-wrap: break-word;
  }
  th,
  td {
    border: 1px solid var(--line);
    padding: 0 8px;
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
    align-items: baseline;
    cursor: pointer;
    display: flex;
    gap: 8px;
    padding: calc((var(--row) - 19px) / 2) 10px calc((var(--row) - 19px) / 2) 6px;
  }
  .headline::before {
    margin-right: -3px;
  }
  .headline > .dim {
    flex: none;
  }
  .message {
    flex: 1;
    max-height: 54px;
    min-width: 0;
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
    color: var(--accent);
    content: '\203a';
    font: 600 15px/16px var(--sans);
    left: 10px;
    position: absolute;
  }
  .result.error * {
    color: inherit;
  }
  .result.error > details > summary {
    overflow-wrap: anywhere;
    white-space: normal;
  }
  .prompt {
    align-items: center;
    border-top: 1px solid var(--line);
    display: flex;
    flex: none;
    position: relative;
  }
  .prompt textarea {
    background: none;
    border: 0;
    border-radius: 0;
    flex: 1;
    line-height: 18px;
    outline-offset: -1px;
    outline-width: 1px;
    padding: calc((var(--row) - 14px) / 2) 10px calc((var(--row) - 14px) / 2) 22px;
    resize: none;
  }
`;
