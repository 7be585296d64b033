import { css } from './css.js';

/** The Inspect panel, and what the picker draws over the page. */
export const INSPECT_CSS = css`
  .side {
    border-left: 1px solid var(--line);
  }
  [role='treeitem'] {
    height: calc(var(--row) - 2px);
    overflow: hidden;
    line-height: calc(var(--row) - 2px);
    white-space: nowrap;
    text-overflow: ellipsis;
    cursor: default;
  }
  .twisty {
    display: inline-block;
    width: var(--control);
    text-align: right;
  }
  .layout {
    display: flex;
    flex-wrap: wrap;
    gap: 10px 20px;
    align-items: start;
  }
  .layout .pairs {
    flex: 1 1 170px;
    grid-template-columns: auto 1fr;
  }
  .box {
    display: grid;
    grid-template: 'name top .' 'left inner right' '. bottom .' / 30px auto 30px;
    place-items: center;
    border: 1px solid var(--line);
    font-size: 11px;
    white-space: nowrap;
  }
  .box > div {
    grid-area: inner;
  }
  .box > .name {
    grid-area: name;
    justify-self: start;
    padding-left: 3px;
    font: 10px var(--sans);
  }
  .box > .top {
    grid-area: top;
  }
  .box > .right {
    grid-area: right;
  }
  .box > .bottom {
    grid-area: bottom;
  }
  .box > .left {
    grid-area: left;
  }
  .margin {
    background: color-mix(in srgb, #f59e42 25%, var(--bg));
  }
  .border {
    background: color-mix(in srgb, #f5d442 25%, var(--bg));
  }
  .padding {
    background: color-mix(in srgb, #5cb85c 25%, var(--bg));
  }
  .content {
    min-width: 84px;
    padding: 3px 6px;
    background: color-mix(in srgb, #4c8df6 30%, var(--bg));
    text-align: center;
  }
  @container panels (max-width: 640px) {
    .stacks {
      flex-direction: column;
    }
    .side {
      flex: 1.3;
      border-top: 1px solid var(--line);
      border-left: 0;
    }
  }
  .glass {
    position: fixed;
    inset: 0;
    cursor: crosshair;
  }
  .highlight,
  .highlight-label {
    position: fixed;
    pointer-events: none;
  }
  .highlight {
    box-sizing: content-box;
    border: solid #f59e4255;
    background: #4c8df655 padding-box;
  }
  .highlight-label {
    max-width: 90vw;
    padding: 2px 6px;
    overflow: hidden;
    border-radius: 4px;
    background: var(--bg);
    box-shadow: 0 1px 4px #0005;
    font-family: var(--mono);
    white-space: nowrap;
  }
`;
