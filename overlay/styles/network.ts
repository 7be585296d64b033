import { css } from './css.js';

/** The list of requests and a request’s details. */
export const NETWORK_CSS = css`
  .requests {
    container: requests / inline-size;
  }
  .request {
    display: grid;
    grid-template-columns: 56px 56px minmax(0, 1fr) 76px 60px 60px 22%;
    column-gap: 8px;
    align-items: center;
    height: var(--row);
    padding: 0 10px;
    border-bottom: 1px solid var(--stripe);
    cursor: default;
    font-variant-numeric: tabular-nums;
  }
  .request > *,
  .frame > *,
  .page-load {
    overflow: hidden;
    white-space: nowrap;
    text-overflow: ellipsis;
  }
  .request.head {
    position: sticky;
    z-index: 1;
    top: 0;
    height: 22px;
    border-color: var(--line);
    color: var(--dim);
    background: var(--bg);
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
    display: block;
    min-width: 2px;
    height: 8px;
    border-radius: 2px;
    background: #8d96a3;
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
  .pending .span {
    opacity: 0.45;
  }
  .page-load {
    height: var(--row);
    padding: 0 10px;
    color: var(--dim);
    background: var(--bar);
    font-size: 11px;
    line-height: var(--row);
  }
  @container requests (max-width: 700px) {
    .request {
      grid-template-columns: 52px 48px minmax(0, 1fr) 52px 52px;
      column-gap: 6px;
    }
    .type,
    .waterfall {
      display: none;
    }
  }

  .details {
    flex: 1.4;
    border-left: 1px solid var(--line);
    background: var(--bg);
  }
  .heading {
    flex-wrap: wrap;
    padding-bottom: 0;
    border: 0;
  }
  .heading .subject {
    flex-basis: 120px;
  }
  .actions {
    display: flex;
    gap: 2px;
    color: var(--accent);
  }
  .below {
    border-top: 1px solid var(--line);
  }
  .phase {
    display: grid;
    grid-template-columns: 1fr 64px;
    align-items: center;
    text-align: right;
  }
  .frame {
    display: grid;
    grid-template-columns: 62px 1fr auto auto;
    gap: 10px;
    align-items: center;
    height: var(--row);
    padding: 0 10px;
    cursor: default;
  }
  @container panels (max-width: 640px) {
    .request:not(.head) {
      grid-template: 'url url url size' 'status method waterfall time' / 52px 52px minmax(0, 1fr) 56px;
      align-content: center;
      height: 42px;
      border-color: var(--hover);
    }
    .request.head {
      height: 0;
      border: 0;
      overflow: hidden;
    }
    .request:not(.head) > .url {
      grid-area: url;
    }
    .request:not(.head) > .size {
      grid-area: size;
    }
    .request:not(.head) > .time {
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
      position: absolute;
      inset: 0;
      border: 0;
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
