/** The host element, and what only a live page has: the dock, the badges, Inspect and Rules. */
export const DOCK_CSS = /* CSS */ `
/* From inside a shadow root, an important rule beats even the page's important ones. */
:host { all: initial !important; position: fixed !important; z-index: 2147483647 !important; inset: auto 12px 12px auto !important; display: block !important }
:host([data-open]) { inset: auto 0 0 !important }
:host::before, :host::after, :host::backdrop { display: none !important }
@media print { :host { display: none !important } }

.badges { display: flex; gap: 6px }
.badges button { height: calc(var(--control) + 6px); padding: 0 12px; border: 1px solid; border-radius: 20px; background: var(--error-bg); box-shadow: 0 1px 6px #0003; font-weight: 600 }
.badges .warn { background: var(--warn-bg) }

.dock { min-height: 130px; padding-bottom: env(safe-area-inset-bottom); border-top: 1px solid var(--line); box-shadow: 0 -2px 10px #00000014 }
.dock :is(.scroll, .list) { overscroll-behavior: contain }
.ruled { border-color: var(--warn); box-shadow: 0 -1px var(--warn) }
.dropping::after { content: 'Drop a HAR file or a report'; position: absolute; z-index: 4; inset: 6px; display: grid; place-items: center; border: 2px dashed var(--accent); border-radius: 8px; background: var(--selected); font-size: 14px; pointer-events: none }
.resizer { position: absolute; z-index: 2; inset: -4px 0 auto; height: 7px; cursor: ns-resize; touch-action: none }
@media (pointer: coarse) {
  .resizer { position: relative; inset: 0; flex: none; height: 16px; background: var(--bar) }
  .resizer::after { content: ''; position: absolute; inset: 7px calc(50% - 18px) 5px; border-radius: 2px; background: var(--dim); opacity: 0.5 }
}
.remarks { max-height: 32px; overflow: hidden; overflow-wrap: anywhere }

.rule { border-bottom: 1px solid var(--line) }
.rule > .bar { padding-left: 10px; border: 0 }
.rule .subject { display: block; text-align: left }
.rule .check { min-width: var(--control) }

.side { border-left: 1px solid var(--line) }
[role=treeitem] { height: calc(var(--row) - 2px); overflow: hidden; line-height: calc(var(--row) - 2px); white-space: nowrap; text-overflow: ellipsis; cursor: default }
.twisty { display: inline-block; width: var(--control); text-align: right }
.layout { display: flex; flex-wrap: wrap; gap: 10px 20px; align-items: start }
.layout .pairs { flex: 1 1 170px; grid-template-columns: auto 1fr }
.box { display: grid; grid-template: 'name top .' 'left inner right' '. bottom .' / 30px auto 30px; place-items: center; border: 1px solid var(--line); font-size: 11px; white-space: nowrap }
.box > div { grid-area: inner }
.box > .name { grid-area: name; justify-self: start; padding-left: 3px; font: 10px var(--sans) }
.box > .top { grid-area: top }
.box > .right { grid-area: right }
.box > .bottom { grid-area: bottom }
.box > .left { grid-area: left }
.margin { background: color-mix(in srgb, #f59e42 25%, var(--bg)) }
.border { background: color-mix(in srgb, #f5d442 25%, var(--bg)) }
.padding { background: color-mix(in srgb, #5cb85c 25%, var(--bg)) }
.content { min-width: 84px; padding: 3px 6px; background: color-mix(in srgb, #4c8df6 30%, var(--bg)); text-align: center }
@container panels (max-width: 640px) {
  .stacks { flex-direction: column }
  .side { flex: 1.3; border-top: 1px solid var(--line); border-left: 0 }
}
.glass { position: fixed; inset: 0; cursor: crosshair }
.highlight, .highlight-label { position: fixed; pointer-events: none }
.highlight { box-sizing: content-box; border: solid #f59e4255; background: #4c8df655 padding-box }
.highlight-label { max-width: 90vw; padding: 2px 6px; overflow: hidden; border-radius: 4px; background: var(--bg); box-shadow: 0 1px 4px #0005; font-family: var(--mono); white-space: nowrap }
`;
