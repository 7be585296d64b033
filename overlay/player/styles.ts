import { css } from '../widgets/styles/css.js';

/** For the recorded page. Its frame runs no script, and so would show what is in `<noscript>`. */
export const PAGE_RULES = [
  '[data-glowbug-blocked]{background:#8884!important}',
  'noscript{display:none!important}',
];

export const STAGE_CSS = css`
  html,
  body {
    height: 100%;
    margin: 0;
    overflow: hidden;
  }
  .replayer-wrapper {
    position: absolute;
    transform-origin: 0 0;
    pointer-events: none;
  }
  iframe {
    border: 0;
    background: #fff;
  }
  .replayer-mouse {
    position: absolute;
    width: 18px;
    height: 18px;
    margin: -9px;
    border: 2px solid #fff;
    border-radius: 50%;
    background: #0b57d0aa;
  }
  .replayer-mouse:not([style*='left']) {
    display: none;
  }
`;

/** The colours and fonts are inherited from the page or the overlay around it. */
export const PLAYER_CSS = css`
  :host {
    display: block;
    height: 100%;
  }
  * {
    box-sizing: border-box;
  }
  .player {
    display: flex;
    flex-wrap: wrap;
    height: 100%;
    overflow: auto;
    background: var(--bg);
    color: var(--text);
    font: 12px/1.5 var(--sans);
  }
  .picture {
    display: flex;
    flex: 3 1 420px;
    flex-direction: column;
    min-width: 0;
    min-height: 200px;
    max-height: 100%;
  }
  iframe {
    flex: 1;
    width: 100%;
    min-height: 0;
    border: 0;
    background: var(--bar);
    color-scheme: light;
  }
  p {
    margin: 0;
    padding: 6px 10px;
    background: var(--warn-bg);
    color: var(--warn);
  }
  .controls {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 4px 10px;
    padding: 6px 10px;
    border-top: 1px solid var(--line);
  }
  button {
    padding: 3px 8px;
    border: 1px solid var(--line);
    border-radius: 4px;
    background: none;
    color: inherit;
    font: inherit;
    cursor: pointer;
  }
  .play,
  .time {
    min-width: 52px;
  }
  .track {
    flex: 1 1 160px;
  }
  .track input {
    display: block;
    width: 100%;
    margin: 0;
  }
  .marks {
    position: relative;
    height: 14px;
    margin: 0 8px;
  }
  .marks button {
    position: absolute;
    width: 6px;
    height: 12px;
    margin-left: -3px;
    padding: 0;
    border: 0;
    border-radius: 2px;
    background: var(--dim);
  }
  .marks .step {
    background: var(--accent);
  }
  .marks .problem {
    z-index: 1;
    background: var(--error);
  }
  ol {
    flex: 1 1 220px;
    min-width: 0;
    max-height: 100%;
    margin: 0;
    padding: 0;
    overflow: auto;
    border-left: 1px solid var(--line);
    list-style: none;
  }
  li {
    display: flex;
    border-bottom: 1px solid var(--line);
  }
  li[aria-current='true'] {
    background: var(--selected);
  }
  li button {
    min-height: 24px;
    border: 0;
    color: var(--accent);
  }
  li .label {
    flex: 1;
    overflow: hidden;
    color: inherit;
    font-family: var(--mono);
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  li.problem {
    color: var(--error);
  }
`;
