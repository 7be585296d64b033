import { themeCss } from '../dock/theme.js';

export const PAGE_CSS = `${themeCss(':root')}
* { box-sizing: border-box }
body { display: flex; flex-direction: column; min-height: 100dvh; margin: 0; background: var(--bg); color: var(--text);
  font: 14px/1.45 var(--sans) }
a { color: inherit; text-decoration: none }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; padding: 0 20px; background: var(--bar);
  border-bottom: 1px solid var(--line) }
nav { display: flex; margin-left: 16px }
nav a { padding: 12px 12px 10px; border-bottom: 2px solid transparent; color: var(--dim) }
nav a[aria-current=true] { border-color: var(--accent); color: var(--text) }
form { flex: 0 1 300px; margin: 6px 0 6px auto }
input, button, .actions a { padding: 5px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--bg);
  color: inherit; font: inherit; white-space: nowrap }
input { width: 100% }
button:hover, .actions a:hover { background: var(--hover); cursor: pointer }

main { display: flex; flex: 1; flex-direction: column; gap: 12px; width: 100%; max-width: 1400px; margin: 0 auto;
  padding: 20px }
h1, h2 { margin: 0; font-size: 17px; font-weight: 600; overflow-wrap: anywhere }
h2 { margin-top: 12px; font-size: 15px }
.heading { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 8px 16px }
.actions { display: flex; gap: 8px }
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
.trend { display: block; fill: var(--line) }
.trend .some { fill: var(--error) }

dl { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 0; font-size: 13px }
dt { color: var(--dim); font-size: 12px }
dd { margin: 0; overflow-wrap: anywhere }
figure, .viewer { margin: 0; overflow: hidden; border: 1px solid var(--line); border-radius: 6px }
figcaption { padding: 4px 10px; background: var(--bar); overflow-wrap: anywhere }
pre { margin: 0; padding: 4px 0; white-space: pre-wrap; overflow-wrap: anywhere }
pre span { display: inline-block; width: 6ch; margin-right: 2ch; color: var(--dim); text-align: right }
.thrown { background: var(--error-bg) }
.viewer { position: relative; flex: 1; min-height: 420px }
.viewer > div { position: absolute; inset: 0 }

@media (max-width: 760px) {
  .wide { display: none }
  header { padding: 0 12px }
  main { padding: 12px }
  form { flex: 1 1 100% }
  td .title { white-space: normal; overflow-wrap: anywhere }
  .number { width: 60px; padding-right: 10px }
  .short { width: 92px }
}`;
