import { css } from '../../widgets/styles/css.js';

export const RULES_CSS = css`
  .rule {
    border-bottom: 1px solid var(--line);
  }
  .rule > .bar {
    border: 0;
    padding-left: 10px;
  }
  .rule .subject {
    display: block;
    text-align: left;
  }
  .rule .check {
    min-width: var(--control);
  }
`;
