import { css } from './css.js';

/** Hover, selection, narrow screens and touch. These override the other shared rules. */
export const STATES_CSS = css`
  @media (hover: hover) {
    button:not(.primary, .link, [aria-pressed='true']):hover,
    select:hover,
    .request:not(.head):hover,
    .frame:hover,
    [role='treeitem']:hover {
      background: var(--hover);
    }
  }
  .list [aria-selected='true'][aria-selected] {
    background: var(--selected);
  }
  .list:focus-visible[aria-activedescendant] {
    outline: 0;
  }
  .list:focus-visible #active-row {
    outline: 1px solid var(--accent);
    outline-offset: -1px;
  }

  .root .when-narrow {
    display: none;
  }
  @media (max-width: 640px) {
    .root .when-wide {
      display: none;
    }
    .root .when-narrow {
      display: inline-flex;
    }
    .filters > input {
      max-width: none;
    }
    .choices {
      flex-basis: 100%;
      order: 1;
    }
    .choices select {
      flex: 1;
      min-width: 0;
      width: 0;
    }
    [role='tab'] {
      gap: 3px;
      padding: 0 5px;
    }
    .bar.tabs {
      gap: 0;
      padding-inline: 2px;
    }
  }
  @media (max-width: 380px) {
    .top [role='tab'] {
      padding: 0 3px;
    }
  }
  /* iOS zooms the page in on a field with smaller text. */
  @supports (-webkit-touch-callout: none) {
    .root :is(input, textarea, select) {
      font-size: 16px;
    }
  }
  @media (pointer: coarse) {
    summary {
      padding-block: 4px;
    }
  }
  @media (forced-colors: active) {
    [aria-selected='true'],
    [aria-pressed='true'] {
      outline: 1px solid Highlight;
      outline-offset: -1px;
    }
  }
`;
