import { css } from './css.js';

/** Notes, tables of pairs, text and trees. */
export const CONTENT_CSS = css`
  .title {
    font: 600 12px/18px var(--sans);
    margin: 10px 0 2px;
  }
  .title:first-child {
    margin-top: 0;
  }
  .hint {
    color: var(--dim);
    font: 12px/17px var(--sans);
    padding: 10px;
  }
  .data .hint {
    padding: 6px 0;
  }
  .empty {
    inset: 40% 0 auto;
    pointer-events: none;
    position: absolute;
    text-align: center;
  }
  .note {
    flex: none;
    max-height: 40%;
    overflow: hidden;
    overflow-wrap: anywhere;
    padding: 4px 10px;
  }
  .note.foot {
    background: var(--stripe);
    color: var(--dim);
    font-size: 11px;
    padding-block: 2px;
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
    align-items: center;
    background: var(--bar);
    border: 1px solid var(--line);
    border-radius: 6px;
    bottom: 40px;
    box-shadow: 0 2px 10px #0003;
    display: flex;
    gap: 8px;
    left: 50%;
    max-width: min(640px, 94%);
    overflow-wrap: anywhere;
    padding: 5px 5px 5px 12px;
    position: absolute;
    transform: translateX(-50%);
    width: max-content;
    z-index: 3;
  }

  .pairs {
    column-gap: 12px;
    display: grid;
    grid-template-columns: minmax(70px, min(32%, 210px)) 1fr;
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
    background: var(--mark);
    color: var(--text);
  }
  mark.current {
    outline: 1px solid var(--warn);
  }
  canvas {
    background: repeating-conic-gradient(var(--hover) 0 25%, var(--bg) 0 50%) 0 0 / 16px 16px;
    max-width: 100%;
  }
  .nested,
  .leaf {
    padding-left: 14px;
  }
  summary {
    cursor: pointer;
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary::before,
  .headline::before,
  [aria-expanded] > .twisty::before,
  .rule .subject::before {
    background: var(--dim);
    clip-path: polygon(0 0, 100% 50%, 0 100%);
    content: '';
    display: inline-block;
    flex: none;
    height: 8px;
    margin: 0 5px 0 3px;
    width: 6px;
  }
  [open] > summary::before,
  .expanded > .headline::before,
  [aria-expanded='true'] > .twisty::before,
  .rule [aria-expanded='true']::before {
    transform: rotate(90deg);
  }
`;
