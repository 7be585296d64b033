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
    color: var(--text);
    font: 12px/16px var(--sans);
    direction: ltr;
    text-size-adjust: 100%;
    -webkit-text-size-adjust: 100%;
  }
  @media (pointer: coarse) {
    .root {
      --control: 32px;
      --row: 32px;
    }
  }
  .panels {
    position: relative;
    display: flex;
    flex-direction: column;
    container: panels / inline-size;
    background: var(--bg);
    outline: 0;
  }
  .column {
    position: relative;
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .split {
    position: relative;
    display: flex;
    flex: 1;
    min-height: 0;
  }
  .scroll,
  .list {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: auto;
  }
  .list {
    overflow-x: hidden;
    overflow-anchor: none;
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
    padding: 6px 10px;
    line-height: 18px;
    overflow-wrap: anywhere;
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
