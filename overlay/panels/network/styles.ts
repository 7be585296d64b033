import { css } from '../../widgets/styles/css.js';

/** The list of requests and a request’s details. */
export const NETWORK_CSS = css`
  .request {
    align-items: center;
    border-bottom: 1px solid var(--stripe);
    column-gap: 8px;
    cursor: default;
    display: grid;
    font-variant-numeric: tabular-nums;
    grid-template-columns: 56px 56px minmax(0, 1fr) 76px 60px 60px 22%;
    height: var(--row);
    padding: 0 10px;
  }
  .request > *,
  .frame > *,
  .page-load {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .request.head {
    background: var(--bg);
    border-color: var(--line);
    color: var(--dim);
    height: 22px;
    position: sticky;
    top: 0;
    z-index: 1;
  }
  .head .url {
    font: inherit;
  }
  .request :is(.type, .size, .time),
  .tone-dim :is(.status, .url, .message) {
    color: var(--dim);
  }
  .size,
  .time {
    text-align: right;
  }
  .url .tag {
    margin-right: 6px;
  }
  .waterfall {
    padding: 0 4px 0 10px;
  }
  .tone-ok .status {
    color: var(--ok);
  }
  .tone-error :is(.status, .url, .message, .level) {
    color: var(--error);
  }
  .tone-warn :is(.status, .url, .message, .level) {
    color: var(--warn);
  }
  .span {
    background: #8d96a3;
    border-radius: 2px;
    display: block;
    height: 8px;
    min-width: 2px;
  }
  .type-json,
  .phase-receive {
    background: #4c8df6;
  }
  .type-html,
  .type-xml,
  .phase-dns {
    background: #27a5a5;
  }
  .type-image,
  .type-media,
  .type-websocket,
  .type-eventsource,
  .type-stream,
  .phase-tls,
  .phase-server {
    background: #a872e0;
  }
  .type-script,
  .type-css,
  .phase-connect {
    background: #dd9a2b;
  }
  .phase-wait {
    background: #3fa960;
  }
  .tone-error .span {
    background: #e5534b;
  }
  .resource .method {
    color: var(--dim);
  }
  .pending .span,
  .resource .span {
    opacity: 0.45;
  }
  .page-load {
    background: var(--bar);
    color: var(--dim);
    font-size: 11px;
    height: var(--row);
    line-height: var(--row);
    padding: 0 10px;
  }
  /* The list sheds columns at 700 and 420 px. Beside the details it has five twelfths of the window. */
  @media (max-width: 700px) {
    .request {
      column-gap: 6px;
      grid-template-columns: 52px 48px minmax(0, 1fr) 52px 52px;
    }
    .type,
    .waterfall {
      display: none;
    }
  }
  @media (max-width: 1680px) {
    .has-details .request {
      column-gap: 6px;
      grid-template-columns: 52px 48px minmax(0, 1fr) 52px 52px;
    }
    .has-details :is(.type, .waterfall) {
      display: none;
    }
  }
  @media (max-width: 1008px) {
    .has-details .request {
      grid-template-columns: 52px 48px minmax(0, 1fr);
    }
    .has-details :is(.size, .time) {
      display: none;
    }
  }

  .details {
    background: var(--bg);
    border-left: 1px solid var(--line);
    flex: 1.4;
  }
  .heading {
    border: 0;
    flex-wrap: wrap;
    padding-bottom: 0;
  }
  .heading .subject {
    flex-basis: 120px;
  }
  .actions {
    color: var(--accent);
    display: flex;
    gap: 2px;
  }
  .below {
    border-top: 1px solid var(--line);
  }
  .phase {
    align-items: center;
    display: grid;
    grid-template-columns: 1fr 64px;
    text-align: right;
  }
  .frame {
    align-items: center;
    cursor: default;
    display: grid;
    gap: 10px;
    grid-template-columns: 62px 1fr auto auto;
    height: var(--row);
    padding: 0 10px;
  }
  @media (max-width: 640px) {
    .request:not(.head) {
      align-content: center;
      border-color: var(--hover);
      grid-template: 'url url url size' 'status method waterfall time' / 52px 64px minmax(0, 1fr) 56px;
      height: 42px;
    }
    .request.head {
      border: 0;
      height: 0;
      overflow: hidden;
    }
    .request:not(.head) > .url {
      grid-area: url;
    }
    .request:not(.head) > .size {
      display: block;
      grid-area: size;
    }
    .request:not(.head) > .time {
      display: block;
      grid-area: time;
    }
    .request:not(.head) > .waterfall {
      display: block;
      grid-area: waterfall;
    }
    .has-details > .filters {
      display: none;
    }
    .has-details .requests {
      visibility: hidden;
    }
    .details {
      border: 0;
      inset: 0;
      position: absolute;
    }
    .heading .subject {
      flex-basis: 80%;
    }
    .actions {
      flex: 1;
      justify-content: space-between;
    }
  }
`;
