import { css } from './css.js';

/** The host element, the badges, the dock and the Rules panel. */
export const DOCK_CSS = css`
  /* From inside a shadow root, an important rule beats even the page's important ones. */
  :host {
    all: initial !important;
    position: fixed !important;
    z-index: 2147483647 !important;
    inset: auto 12px 12px auto !important;
    display: block !important;
  }
  :host([data-open]) {
    inset: auto 0 0 !important;
  }
  :host::before,
  :host::after,
  :host::backdrop {
    display: none !important;
  }
  @media print {
    :host {
      display: none !important;
    }
  }

  .badges {
    display: flex;
    gap: 6px;
  }
  .badges button {
    height: calc(var(--control) + 6px);
    padding: 0 12px;
    border: 1px solid;
    border-radius: 20px;
    background: var(--error-bg);
    box-shadow: 0 1px 6px #0003;
    font-weight: 600;
  }
  .badges .warn {
    background: var(--warn-bg);
  }

  .dock {
    min-height: 130px;
    padding-bottom: env(safe-area-inset-bottom);
    border-top: 1px solid var(--line);
    box-shadow: 0 -2px 10px #00000014;
  }
  .dock :is(.scroll, .list) {
    overscroll-behavior: contain;
  }
  .ruled {
    border-color: var(--warn);
    box-shadow: 0 -1px var(--warn);
  }
  .dropping::after {
    content: 'Drop a HAR file or a report';
    position: absolute;
    z-index: 4;
    inset: 6px;
    display: grid;
    place-items: center;
    border: 2px dashed var(--accent);
    border-radius: 8px;
    background: var(--selected);
    font-size: 14px;
    pointer-events: none;
  }
  .resizer {
    position: absolute;
    z-index: 2;
    inset: -4px 0 auto;
    height: 7px;
    cursor: ns-resize;
    touch-action: none;
  }
  @media (pointer: coarse) {
    .resizer {
      position: relative;
      inset: 0;
      flex: none;
      height: 16px;
      background: var(--bar);
    }
    .resizer::after {
      content: '';
      position: absolute;
      inset: 7px calc(50% - 18px) 5px;
      border-radius: 2px;
      background: var(--dim);
      opacity: 0.5;
    }
  }
  .remarks {
    max-height: 32px;
    overflow: hidden;
    overflow-wrap: anywhere;
  }

  .rule {
    border-bottom: 1px solid var(--line);
  }
  .rule > .bar {
    padding-left: 10px;
    border: 0;
  }
  .rule .subject {
    display: block;
    text-align: left;
  }
  .rule .check {
    min-width: var(--control);
  }
`;
