import { css } from './css.js';

/** Notes, tables of pairs, text and trees. */
export const CONTENT_CSS = css`
  .title {
    margin: 10px 0 2px;
    font: 600 12px/18px var(--sans);
  }
  .title:first-child {
    margin-top: 0;
  }
  .hint {
    padding: 10px;
    color: var(--dim);
    font: 12px/17px var(--sans);
  }
  .data .hint {
    padding: 6px 0;
  }
  .empty {
    position: absolute;
    inset: 40% 0 auto;
    text-align: center;
    pointer-events: none;
  }
  .note {
    flex: none;
    max-height: 40%;
    padding: 4px 10px;
    overflow: hidden;
    overflow-wrap: anywhere;
  }
  .note.foot {
    padding-block: 2px;
    color: var(--dim);
    background: var(--stripe);
    font-size: 11px;
  }
  .note.error,
  .tone-error {
    background: var(--error-bg);
  }
  .note.warn,
  .tone-warn {
    background: var(--warn-bg);
  }
  .notice {
    position: absolute;
    z-index: 3;
    bottom: 40px;
    left: 50%;
    display: flex;
    gap: 8px;
    align-items: center;
    width: max-content;
    max-width: min(640px, 94%);
    padding: 5px 5px 5px 12px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--bar);
    box-shadow: 0 2px 10px #0003;
    overflow-wrap: anywhere;
    translate: -50%;
  }

  .pairs {
    display: grid;
    grid-template-columns: minmax(70px, min(32%, 210px)) 1fr;
    column-gap: 12px;
  }
  dt {
    color: var(--dim);
  }
  dd,
  .leaf,
  .wrap {
    white-space: pre-wrap;
  }
  pre {
    font: inherit;
    tab-size: 4;
  }
  mark {
    color: var(--text);
    background: var(--mark);
  }
  mark.current {
    outline: 1px solid var(--warn);
  }
  canvas {
    max-width: 100%;
    background: repeating-conic-gradient(var(--hover) 0 25%, var(--bg) 0 50%) 0 0 / 16px 16px;
  }
  .nested,
  .leaf {
    padding-left: 14px;
  }
  summary {
    display: block;
    overflow: hidden;
    white-space: nowrap;
    text-overflow: ellipsis;
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary::before,
  .headline::before,
  [aria-expanded] > .twisty::before,
  .rule .subject::before {
    content: '';
    display: inline-block;
    flex: none;
    width: 6px;
    height: 8px;
    margin: 0 5px 0 3px;
    background: var(--dim);
    clip-path: polygon(0 0, 100% 50%, 0 100%);
  }
  [open] > summary::before,
  .expanded > .headline::before,
  [aria-expanded='true'] > .twisty::before,
  .rule [aria-expanded='true']::before {
    rotate: 90deg;
  }
`;
