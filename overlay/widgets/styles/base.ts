import { css } from './css.js';

/** Layout, fonts and the colours of text. */
export const BASE_CSS = css`
  * {
    box-sizing: border-box;
    scrollbar-width: thin;
  }
  [hidden] {
    display: none !important;
  }
  .root {
    --control: 22px;
    --row: 22px;
    -webkit-text-size-adjust: 100%;
    color: var(--text);
    direction: ltr;
    font: 12px/16px var(--sans);
    text-size-adjust: 100%;
  }
  @media (pointer: coarse) {
    .root {
      --control: 32px;
      --row: 32px;
    }
  }
  .panels {
    background: var(--bg);
    display: flex;
    flex-direction: column;
    outline: 0;
    position: relative;
  }
  .column {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
    min-width: 0;
    position: relative;
  }
  .split {
    display: flex;
    flex: 1;
    min-height: 0;
    position: relative;
  }
  .scroll,
  .list {
    flex: 1;
    min-height: 0;
    overflow: auto;
    position: relative;
  }
  .list {
    overflow-anchor: none;
    overflow-x: hidden;
  }
  .grow {
    flex: 1;
    min-width: 0;
  }
  p,
  pre,
  dl,
  dd,
  form {
    margin: 0;
  }
  b {
    font-weight: 600;
  }

  .data,
  .subject,
  .entry,
  .frame,
  .dom,
  textarea,
  .field input,
  .url {
    font-family: var(--mono);
    font-size: 11.5px;
  }
  .scroll.data {
    line-height: 18px;
    overflow-wrap: anywhere;
    padding: 6px 10px;
  }
  .dim,
  .undefined,
  .object {
    color: var(--dim);
  }
  .error {
    color: var(--error);
  }
  .warn {
    color: var(--warn);
  }
  .ok {
    color: var(--ok);
  }
  .key {
    color: var(--key);
  }
  .string {
    color: var(--string);
  }
  .number,
  .boolean,
  .bigint {
    color: var(--number);
  }
`;
