/** The Network and Console panels. */
export const PANELS_CSS = /* CSS */ `
.requests { container: requests / inline-size }
.request { display: grid; grid-template-columns: 56px 56px minmax(0, 1fr) 76px 60px 60px 22%; column-gap: 8px; align-items: center; height: var(--row); padding: 0 10px; border-bottom: 1px solid var(--stripe); cursor: default; font-variant-numeric: tabular-nums }
.request > *, .frame > *, .page-load { overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.request.head { position: sticky; z-index: 1; top: 0; height: 22px; border-color: var(--line); color: var(--dim); background: var(--bg) }
.head .url { font: inherit }
.request :is(.type, .size, .time), .tone-dim :is(.status, .url, .message) { color: var(--dim) }
.size, .time { text-align: right }
.url .tag { margin-right: 6px }
.waterfall { padding: 0 4px 0 10px }
.tone-ok .status { color: var(--ok) }
.tone-error :is(.status, .url, .message, .level) { color: var(--error) }
.tone-warn :is(.status, .url, .message, .level) { color: var(--warn) }
.span { display: block; min-width: 2px; height: 8px; border-radius: 2px; background: #8d96a3 }
.type-json, .phase-receive { background: #4c8df6 }
.type-html, .type-xml, .phase-dns { background: #27a5a5 }
.type-image, .type-media, .type-websocket, .type-eventsource, .phase-tls, .phase-server { background: #a872e0 }
.type-script, .type-css, .phase-connect { background: #dd9a2b }
.phase-wait { background: #3fa960 }
.tone-error .span { background: #e5534b }
.pending .span { opacity: 0.45 }
.page-load { height: var(--row); padding: 0 10px; border-top: 1px solid var(--line); color: var(--dim); background: var(--bar); font-size: 11px; line-height: calc(var(--row) - 1px) }
@container requests (max-width: 700px) {
  .request { grid-template-columns: 52px 48px minmax(0, 1fr) 52px 52px; column-gap: 6px }
  .type, .waterfall { display: none }
}

.details { flex: 1.4; border-left: 1px solid var(--line); background: var(--bg) }
.heading { flex-wrap: wrap; padding-bottom: 0; border: 0 }
.heading .subject { flex-basis: 120px }
.actions { display: flex; gap: 2px; color: var(--accent) }
.below { border-top: 1px solid var(--line) }
.phase { display: grid; grid-template-columns: 1fr 64px; align-items: center; text-align: right }
.frame { display: grid; grid-template-columns: 62px 1fr auto auto; gap: 10px; align-items: center; height: var(--row); padding: 0 10px; cursor: default }
@container panels (max-width: 640px) {
  .request:not(.head) { grid-template: 'url url url size' 'status method waterfall time' / 52px 52px minmax(0, 1fr) 56px; align-content: center; height: 42px; border-color: var(--hover) }
  .request.head { height: 0; border: 0; overflow: hidden }
  .request:not(.head) > .url { grid-area: url }
  .request:not(.head) > .size { grid-area: size }
  .request:not(.head) > .time { grid-area: time }
  .request:not(.head) > .waterfall { display: block; grid-area: waterfall }
  .has-details > .filters { display: none }
  .has-details .requests { visibility: hidden }
  .details { position: absolute; inset: 0; border: 0 }
  .heading .subject { flex-basis: 80% }
  .actions { flex: 1; justify-content: space-between }
}

.level { flex: none; width: 66px; overflow: hidden; color: var(--dim); font: 11px/18px var(--sans); white-space: nowrap; text-overflow: ellipsis }
.place { flex: none; float: right; max-width: 45%; margin-left: 12px; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.scroll.server { padding-inline: 4px }
.line { display: flex; padding: 1px 6px 1px 14px; border-bottom: 1px solid var(--hover); white-space: pre-wrap }
.line > div { flex: 1; min-width: 0 }
.line .level { width: 58px }
:is(.line > div, td, th, .result) > .leaf { display: inline; padding: 0 }
.server summary:has(b) { padding-block: 2px }
table { clear: both; margin: 3px 0; border-collapse: collapse; overflow-wrap: break-word }
th, td { padding: 0 8px; border: 1px solid var(--line); text-align: left; vertical-align: top }
th { background: var(--bar); font-weight: 600 }
.switches { padding: 10px }

.entry { border-bottom: 1px solid var(--hover); line-height: 18px; overflow-wrap: anywhere }
.headline { display: flex; gap: 8px; align-items: baseline; padding: calc((var(--row) - 19px) / 2) 10px calc((var(--row) - 19px) / 2) 6px; cursor: pointer }
.headline::before { margin-right: -3px }
.headline > .dim { flex: none }
.message { flex: 1; min-width: 0; max-height: 54px; overflow: hidden; white-space: pre-wrap }
.expanded .message { max-height: none }
.expansion { padding: 0 10px 6px 22px; white-space: pre-wrap }
.command { padding: 2px 10px 2px 22px }
.typed { color: var(--accent); white-space: pre-wrap }
.typed::before, .prompt::before { content: '›'; position: absolute; left: 10px; color: var(--accent); font: 600 15px/16px var(--sans) }
.result.error * { color: inherit }
.prompt { position: relative; display: flex; flex: none; align-items: center; border-top: 1px solid var(--line) }
.prompt textarea { flex: 1; padding: calc((var(--row) - 14px) / 2) 10px calc((var(--row) - 14px) / 2) 22px; border: 0; border-radius: 0; background: none; line-height: 18px; resize: none; outline-width: 1px; outline-offset: -1px }
`;
