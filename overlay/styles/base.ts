/** Layout, controls and the widgets that all panels share. */
export const BASE_CSS = /* CSS */ `
* { box-sizing: border-box; scrollbar-width: thin }
[hidden] { display: none !important }
.root { --control: 22px; --row: 22px; color: var(--text); font: 12px/16px var(--sans); direction: ltr; text-size-adjust: 100%; -webkit-text-size-adjust: 100% }
@media (pointer: coarse) { .root { --control: 32px; --row: 32px } }
.panels { position: relative; display: flex; flex-direction: column; container: panels / inline-size; background: var(--bg); outline: 0 }
.column { position: relative; display: flex; flex: 1; flex-direction: column; min-width: 0; min-height: 0 }
.split { position: relative; display: flex; flex: 1; min-height: 0 }
.scroll, .list { position: relative; flex: 1; min-height: 0; overflow: auto }
.list { overflow-x: hidden; overflow-anchor: none }
.grow { flex: 1; min-width: 0 }
p, pre, dl, dd, form { margin: 0 }
b { font-weight: 600 }

.data, .subject, .entry, .frame, .dom, textarea, .field input, .url { font-family: var(--mono); font-size: 11.5px }
.scroll.data { padding: 6px 10px; line-height: 18px; overflow-wrap: anywhere }
.dim, .undefined, .object { color: var(--dim) }
.error { color: var(--error) }
.warn { color: var(--warn) }
.ok { color: var(--ok) }
.key { color: var(--key) }
.string { color: var(--string) }
.number, .boolean, .bigint { color: var(--number) }

:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
button, input, select, textarea { margin: 0; color: inherit; border: 0; border-radius: 4px; background: none }
button, select, input { font: inherit }
button { display: inline-flex; flex: none; gap: 5px; align-items: center; justify-content: center; min-width: var(--control); height: var(--control); padding: 0 7px; white-space: nowrap; cursor: pointer; touch-action: manipulation }
button:has(> .icon:only-child) { padding: 0 4px }
button[aria-pressed=true], .top > [aria-expanded=true] { color: var(--accent); background: var(--selected) }
button.primary { padding: 0 10px; color: var(--bg); background: var(--accent) }
button.primary:focus-visible { outline-offset: 1px }
button.link { height: auto; padding: 0; color: var(--accent); font-family: var(--sans); text-decoration: underline }
input, textarea, .field select { min-width: 0; min-height: var(--control); padding: 2px 6px; border: 1px solid var(--line); background: var(--bg) }
input[type=checkbox] { min-height: 0; accent-color: var(--accent) }
::placeholder { color: var(--dim); opacity: 1 }
select { max-width: 140px; height: var(--control); padding: 0 2px; cursor: pointer }
option { color: var(--text); background: var(--bg) }
.icon { width: 16px; height: 16px; fill: none; stroke: currentColor; stroke-width: 1.3; stroke-linecap: round; stroke-linejoin: round; opacity: 0.8 }

.bar { display: flex; flex: none; gap: 4px; align-items: center; padding: 3px 6px; border-bottom: 1px solid var(--line) }
.bar.top { background: var(--bar) }
.bar.tabs { gap: 2px; padding-block: 0 }
.bar.foot { border-top: 1px solid var(--line); border-bottom: 0 }
.bar.strip { padding-left: 10px; background: var(--selected) }
.filters { flex-wrap: wrap }
.filters > input, .find { flex: 1; width: 60px; max-width: 280px }
.plain > .find { margin-left: auto; max-width: 180px }
.plain > [type=search] { flex: 1 }
.choices { display: flex; flex: 1 0 auto; gap: 4px }
.tally { padding: 0 6px; white-space: nowrap }
.subject { flex: 1; min-width: 0; overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
[role=tablist] { display: flex; overflow-x: auto; scrollbar-width: none }
[role=tab] { height: calc(var(--control) + 6px); padding: 0 10px; border-radius: 0; color: var(--dim) }
[role=tab][aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--accent) }
.tag { flex: none; padding: 0 5px; border-radius: 8px; color: var(--bg); background: var(--dim); font: 600 10px/15px var(--sans) }
.tag.error { background: var(--error) }
.tag.warn { background: var(--warn) }

.title { margin: 10px 0 2px; font: 600 12px/18px var(--sans) }
.title:first-child { margin-top: 0 }
.hint { padding: 10px; color: var(--dim); font: 12px/17px var(--sans) }
.data .hint { padding: 6px 0 }
.empty { position: absolute; inset: 40% 0 auto; text-align: center; pointer-events: none }
.note { flex: none; max-height: 40%; padding: 4px 10px; overflow: hidden; overflow-wrap: anywhere }
.note.foot { padding-block: 2px; color: var(--dim); background: var(--stripe); font-size: 11px }
.note.error, .tone-error { background: var(--error-bg) }
.note.warn, .tone-warn { background: var(--warn-bg) }
.notice { position: absolute; z-index: 3; bottom: 40px; left: 50%; display: flex; gap: 8px; align-items: center; width: max-content; max-width: min(640px, 94%); padding: 5px 5px 5px 12px; border: 1px solid var(--line); border-radius: 6px; background: var(--bar); box-shadow: 0 2px 10px #0003; overflow-wrap: anywhere; translate: -50% }

.pairs { display: grid; grid-template-columns: minmax(70px, min(32%, 210px)) 1fr; column-gap: 12px }
dt { color: var(--dim) }
dd, .leaf, .wrap { white-space: pre-wrap }
pre { font: inherit; tab-size: 4 }
.wrap { word-break: break-all }
mark { color: var(--text); background: var(--mark) }
mark.current { outline: 1px solid var(--warn) }
canvas { max-width: 100%; background: repeating-conic-gradient(var(--hover) 0 25%, var(--bg) 0 50%) 0 0 / 16px 16px }
.nested, .leaf { padding-left: 14px }
summary { display: block; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; cursor: pointer }
summary::-webkit-details-marker { display: none }
summary::before, .headline::before, [aria-expanded] > .twisty::before, .rule .subject::before { content: ''; display: inline-block; flex: none; width: 6px; height: 8px; margin: 0 5px 0 3px; background: var(--dim); clip-path: polygon(0 0, 100% 50%, 0 100%) }
[open] > summary::before, .expanded > .headline::before, [aria-expanded=true] > .twisty::before, .rule [aria-expanded=true]::before { rotate: 90deg }

.fields { display: flex; flex-wrap: wrap; gap: 4px 8px; align-content: start; align-items: end; padding: 6px 10px 10px }
.field { display: grid; flex: 1 1 180px; gap: 2px; min-width: 0 }
.field > span { color: var(--dim) }
.field.short { flex: 0 0 88px }
.field.tall { flex-basis: 320px; align-self: start }
.field > * { width: 100%; resize: vertical }
.fields > .hint { flex: 1 1 200px; padding: 0 }
.break { flex-basis: 100% }
.check { display: flex; gap: 6px; align-items: center; min-height: var(--control); font-family: var(--sans) }

@media (hover: hover) {
  button:not(.primary, .link, [aria-pressed=true]):hover, select:hover, .request:not(.head):hover, .frame:hover, [role=treeitem]:hover { background: var(--hover) }
}
.list [aria-selected=true][aria-selected] { background: var(--selected) }
.list:focus-visible[aria-activedescendant] { outline: 0 }
.list:focus-visible #active-row { outline: 1px solid var(--accent); outline-offset: -1px }

.root .when-narrow { display: none }
@container panels (max-width: 640px) {
  .root .when-wide { display: none }
  .root .when-narrow { display: inline-flex }
  .filters > input { max-width: none }
  .choices { flex-basis: 100%; order: 1 }
  .choices select { flex: 1; min-width: 0; width: 0 }
  [role=tab] { gap: 3px; padding: 0 6px }
  .bar.tabs { gap: 0; padding-inline: 2px }
}
/* iOS zooms the page in on a field with smaller text. */
@supports (-webkit-touch-callout: none) { .root :is(input, textarea, select) { font-size: 16px } }
@media (pointer: coarse) { summary { padding-block: 4px } }
@media (forced-colors: active) { [aria-selected=true], [aria-pressed=true] { outline: 1px solid Highlight; outline-offset: -1px } }
`;
