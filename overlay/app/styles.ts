import { css } from '../widgets/styles/css.js';

/** The host element, the badges and the dock. */
export const DOCK_CSS = css`
  /* From inside a shadow root, an important rule beats even the page's important ones. */
  :host {
    all: initial !important;
    display: block !important;
    inset: auto 12px 12px auto !important;
    position: fixed !important;
    z-index: 2147483647 !important;
  }
  :host([data-open]) {
    inset: auto 0 0 !important;
  }
  :host::before,
  :host::after {
    display: none !important;
  }
  /* Apart, as a browser that lacks a selector drops the whole rule. */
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
    background: var(--error-bg);
    border: 1px solid;
    border-radius: 20px;
    box-shadow: 0 1px 6px #0003;
    font-weight: 600;
    height: calc(var(--control) + 6px);
    padding: 0 12px;
  }
  .badges .warn {
    background: var(--warn-bg);
  }

  .dock {
    border-top: 1px solid var(--line);
    box-shadow: 0 -2px 10px #00000014;
    height: calc(var(--height) * 1vh);
    min-height: 130px;
    padding-bottom: env(safe-area-inset-bottom);
  }
  @supports (height: 1dvh) {
    .dock {
      height: calc(var(--height) * 1dvh);
    }
  }
  :host([data-zoomed]) :is(.dock, .badges) {
    left: var(--visible-left);
    position: fixed;
    top: var(--visible-bottom);
    transform: scale(var(--visible-scale)) translateY(-100%);
    transform-origin: 0 0;
  }
  :host([data-zoomed]) .dock {
    height: calc(var(--visible-height) * var(--height) / 100);
    min-height: min(260px, var(--visible-height));
    width: var(--visible-width);
  }
  :host([data-zoomed]) .badges {
    transform: scale(var(--visible-scale))
      translate(calc(var(--visible-width) - 100% - 12px), calc(-100% - 12px));
    width: max-content;
  }
  .dock :is(.scroll, .list) {
    overscroll-behavior: contain;
  }
  /* In WebKit and on a Mac, the page's scrollbar floats over the dock and takes the clicks at its edge. */
  @media (pointer: fine) {
    .dock .bar:is(.top, .filters, .heading, .plain, .strip, .foot) {
      padding-right: 18px;
    }
  }
  .ruled {
    border-color: var(--warn);
    box-shadow: 0 -1px var(--warn);
  }
  .dropping::after {
    background: var(--selected);
    border: 2px dashed var(--accent);
    border-radius: 8px;
    content: 'Drop a HAR file or a report';
    display: grid;
    font-size: 14px;
    inset: 6px;
    place-items: center;
    pointer-events: none;
    position: absolute;
    z-index: 4;
  }
  .resizer {
    cursor: ns-resize;
    height: 7px;
    inset: -4px 0 auto;
    position: absolute;
    touch-action: none;
    z-index: 2;
  }
  @media (pointer: coarse) {
    .resizer {
      background: var(--bar);
      flex: none;
      height: 16px;
      inset: 0;
      position: relative;
    }
    .resizer::after {
      background: var(--dim);
      border-radius: 2px;
      content: '';
      inset: 7px calc(50% - 18px) 5px;
      opacity: 0.5;
      position: absolute;
    }
  }
  .remarks {
    max-height: 32px;
    overflow: hidden;
    overflow-wrap: anywhere;
  }
`;
