import { themeCss } from '../app/theme.js';

export const PAGE_CSS = `${themeCss(':root')}
* { box-sizing: border-box }
body { display: flex; flex-direction: column; min-height: 100vh; margin: 0; background: var(--bg); color: var(--text);
  font: 14px/1.45 var(--sans) }
a { color: inherit; text-decoration: none }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; padding: 0 20px; background: var(--bar);
  border-bottom: 1px solid var(--line) }
nav { display: flex; margin-left: 16px }
nav a { padding: 12px 12px 10px; border-bottom: 2px solid transparent; color: var(--dim) }
nav a[aria-current=true] { border-color: var(--accent); color: var(--text) }
form { flex: 0 1 300px; margin: 6px 0 6px auto }
input, select, button, .actions a { padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--bg);
  color: inherit; font: inherit; white-space: nowrap }
input { width: 100% }
button:hover, .actions a:hover { background: var(--hover); cursor: pointer }

main { display: flex; flex: 1; flex-direction: column; gap: 12px; width: 100%; max-width: 1400px; margin: 0 auto;
  padding: 20px }
h1, h2 { margin: 0; font-size: 17px; font-weight: 600; overflow-wrap: anywhere }
h2 { margin-top: 12px; font-size: 15px }
.heading { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 8px 16px }
.actions { display: flex; flex-wrap: wrap; align-items: center; gap: 8px }
select { max-width: 220px; text-overflow: ellipsis }
.list { display: flex; flex-direction: column; gap: 12px; scroll-margin-top: 120px }
.done { margin: 0; padding: 6px 10px; border-radius: 6px; background: var(--bar) }
.failed { color: var(--error) }
.note { margin: 0; padding: 6px 10px; border-radius: 6px; background: var(--warn-bg); color: var(--warn); font-size: 13px;
  overflow-wrap: anywhere }
.badge { margin-right: 8px; padding: 1px 6px; border-radius: 4px; background: var(--bar); color: var(--dim); font-size: 12px;
  font-weight: 500; vertical-align: 1px }
.badge.regressed { background: var(--error-bg); color: var(--error) }
.badge.resolved { color: var(--ok) }
.notice { margin: 0; padding: 40px 16px; color: var(--dim); text-align: center; overflow-wrap: anywhere }
.notice.error { padding: 12px; border-radius: 6px; background: var(--error-bg); color: var(--error) }
code, pre, figcaption, .mono, .detail { font: 12px/1.6 var(--mono) }

table { width: 100%; border-collapse: collapse; table-layout: fixed }
th { color: var(--dim); font-size: 12px; font-weight: 500; text-align: left }
th, td { padding: 8px 10px; border-bottom: 1px solid var(--line) }
td, td .title, .detail { overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
tbody tr:hover { background: var(--hover) }
td .title { display: block; color: var(--accent); font-weight: 500 }
td .title:hover { text-decoration: underline }
.detail, time { color: var(--dim) }
.number { width: 90px; padding-right: 24px; text-align: right; font-variant-numeric: tabular-nums }
.short { width: 104px }
.long { width: 170px }
.trend-column { width: 120px }
.trend { display: block; width: 98px; height: 22px; fill: var(--line) }
.trend .some { fill: var(--error) }

dl { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 0; font-size: 13px }
dt { color: var(--dim); font-size: 12px }
dd { margin: 0; overflow-wrap: anywhere }
figure, .viewer { margin: 0; overflow: hidden; border: 1px solid var(--line); border-radius: 6px }
figcaption { padding: 4px 10px; background: var(--bar); overflow-wrap: anywhere }
pre { margin: 0; padding: 4px 0; white-space: pre-wrap; overflow-wrap: anywhere }
pre div { padding-left: 8ch; text-indent: -8ch }
pre span { display: inline-block; width: 6ch; margin-right: 2ch; color: var(--dim); text-align: right; text-indent: 0 }
.thrown { background: var(--error-bg) }
.viewer { position: relative; flex: 1; min-height: 420px }
.viewer.screen { min-height: max(420px, 68vh) }
[role=tablist] { border-bottom: 1px solid var(--line) }
[role=tab] { border: solid transparent; border-width: 0 0 2px; border-radius: 0; color: var(--dim) }
[role=tab][aria-selected=true] { border-color: var(--accent); color: var(--text) }
.columns[hidden] { display: none }
.viewer > div { position: absolute; inset: 0 }

.columns { display: grid; grid-template-columns: minmax(0, 1fr) 280px; gap: 12px 32px }
.columns > * { display: flex; flex-direction: column; gap: 10px }
.columns .trend { width: 100%; height: 56px }
dd a { color: var(--accent); text-decoration: underline }
ol, ul { margin: 0; overflow-wrap: anywhere }
.stack, .tallies { padding: 0; list-style: none }
.stack span, .timeline li > span { color: var(--dim) }
.caused, p.detail { margin: 0 }
.suspect p { margin: 4px 0 8px }
.suspect a, .timeline a, p a { color: var(--accent); text-decoration: underline }
.suspect pre div { padding: 0 10px; text-indent: 0 }
.suspect mark { display: block; background: var(--mark); color: var(--text) }
.timeline { padding: 0; list-style: none }
.timeline li { display: grid; grid-template-columns: 9ch 8ch minmax(0, 1fr); gap: 10px; padding: 2px 0;
  border-bottom: 1px solid var(--line) }
.timeline li > :first-child { text-align: right }
.timeline .step div { font-weight: 600 }
.timeline summary, .recorded summary { cursor: pointer }
.recorded { margin: 4px 0 12px }
.timeline pre { max-height: 24em; overflow-y: auto; color: var(--text) }
.timeline pre + pre { border-top: 1px dashed var(--line) }
.tallies li { display: grid; grid-template-columns: minmax(0, 1fr) 90px 6ch; align-items: center; gap: 8px; font-size: 13px }
.tallies svg { width: 100%; height: 6px; fill: var(--dim) }
.tallies span:last-child { text-align: right; font-variant-numeric: tabular-nums }
.body { padding: 6px 10px 6px calc(10ch + 10px); text-indent: -10ch }
.body span { width: 8ch; text-align: left; white-space: nowrap }
.command { display: flex; align-items: center; gap: 8px }
.command code { flex: 1; padding: 6px 10px; border-radius: 6px; background: var(--bar); overflow-wrap: anywhere }

@media (max-width: 760px) {
  .columns { grid-template-columns: minmax(0, 1fr) }
  .wide { display: none }
  header { padding: 0 12px }
  main { padding: 12px }
  form { flex: 1 1 100% }
  td .title { white-space: normal; overflow-wrap: anywhere }
  .number { width: 68px; padding-right: 10px }
  .short { width: 92px }
}`;
