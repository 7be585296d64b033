import { css } from '../../widgets/styles/css.js';

/** The Inspect panel, and what the picker draws over the page. */
export const INSPECT_CSS = css`
  .side {
    border-left: 1px solid var(--line);
  }
  [role='treeitem'] {
    cursor: default;
    height: calc(var(--row) - 2px);
    line-height: calc(var(--row) - 2px);
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .twisty {
    display: inline-block;
    text-align: right;
    width: var(--control);
  }
  .layout {
    align-items: start;
    display: flex;
    flex-wrap: wrap;
    gap: 10px 20px;
  }
  .layout .pairs {
    flex: 1 1 170px;
    grid-template-columns: auto 1fr;
  }
  .box {
    border: 1px solid var(--line);
    display: grid;
    font-size: 11px;
    grid-template: 'name top .' 'left inner right' '. bottom .' / 30px auto 30px;
    place-items: center;
    white-space: nowrap;
  }
  .box > div {
    grid-area: inner;
  }
  .box > .name {
    font: 10px var(--sans);
    grid-area: name;
    justify-self: start;
    padding-left: 3px;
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
    background: linear-gradient(#f59e4240, #f59e4240) var(--bg);
  }
  .border {
    background: linear-gradient(#f5d44240, #f5d44240) var(--bg);
  }
  .padding {
    background: linear-gradient(#5cb85c40, #5cb85c40) var(--bg);
  }
  .content {
    background: linear-gradient(#4c8df64d, #4c8df64d) var(--bg);
    min-width: 84px;
    padding: 3px 6px;
    text-align: center;
  }
  @media (max-width: 640px) {
    .stacks {
      flex-direction: column;
    }
    .side {
      border-left: 0;
      border-top: 1px solid var(--line);
      flex: 1.3;
    }
  }
  .glass {
    cursor: crosshair;
    inset: 0;
    position: fixed;
  }
  .highlight,
  .highlight-label {
    pointer-events: none;
    position: fixed;
  }
  .highlight {
    background: #4c8df655 padding-box;
    border: solid #f59e4255;
    box-sizing: content-box;
  }
  .highlight-label {
    background: var(--bg);
    border-radius: 4px;
    box-shadow: 0 1px 4px #0005;
    font-family: var(--mono);
    max-width: 90vw;
    overflow: hidden;
    padding: 2px 6px;
    white-space: nowrap;
  }
`;
