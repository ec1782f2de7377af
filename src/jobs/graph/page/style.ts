export const pageStyle = `
:root {
  color-scheme: light dark;
  --paper: #f8fafc; --panel: #fff; --line: #e2e8f0; --edge: #cbd5e1; --ink: #1e293b; --soft: #64748b;
  --head: #334155; --accent: #2563eb; --tint: #eff6ff; --found: #c2410c;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #0b1120; --panel: #151e30; --line: #253047; --edge: #334155; --ink: #e2e8f0; --soft: #94a3b8;
    --head: #334155; --accent: #3b82f6; --tint: #1c2b4a; --found: #fb923c;
  }
  main .schema .PK { fill: #fbbf24 }
  main .schema .FK { fill: #60a5fa }
  main .schema .UK { fill: #2dd4bf }
}
* { box-sizing: border-box }
[hidden] { display: none !important }
body { display: flex; height: 100vh; margin: 0; font: 14px system-ui, sans-serif; color: var(--ink); background: var(--paper) }
button, input { font: inherit; color: inherit }
button { border: 0; background: none; cursor: pointer }
aside { display: flex; flex: none; flex-direction: column; width: 250px; background: var(--panel); border-right: 1px solid var(--line) }
h1 { margin: 18px 16px 2px; font-size: 16px; overflow-wrap: anywhere }
aside p { margin: 0 16px; color: var(--soft); font-size: 13px }
#search { margin: 14px 12px 8px; padding: 8px 10px; border: 1px solid var(--edge); border-radius: 7px; background: var(--paper) }
#search:focus { outline: 2px solid var(--accent); outline-offset: -1px }
#tables { flex: 1; padding: 0 8px 8px; overflow: auto }
#tables button { display: block; width: 100%; padding: 5px 9px; border-radius: 6px; text-align: left; overflow: hidden; text-overflow: ellipsis; white-space: pre }
#tables button::after { content: attr(data-column); margin-left: 8px; color: var(--soft); font-size: 12px }
#tables button:hover, nav button:hover { background: var(--tint) }
#tables .current { background: var(--tint); color: var(--accent); font-weight: 600 }
footer { padding: 10px 16px; border-top: 1px solid var(--line); color: var(--soft); font-size: 12px; line-height: 1.6 }
main { position: relative; flex: 1; min-width: 0 }
nav, #bar { position: absolute; display: flex; align-items: center; overflow: hidden; background: var(--panel); border: 1px solid var(--line); border-radius: 8px; box-shadow: 0 1px 4px #0f172a14 }
nav { right: 14px; bottom: 14px }
nav button { min-width: 36px; padding: 7px 10px }
#bar { top: 14px; left: 14px; max-width: calc(100% - 28px); color: var(--soft); font-size: 13px }
#bar > * { padding: 7px 12px }
#all { display: none; flex: none; color: var(--accent); border-right: 1px solid var(--line) }
.has-focus #all { display: block }

main .schema { display: block; width: 100%; height: 100%; cursor: grab; touch-action: none; user-select: none }
main .schema:active { cursor: grabbing }
main .schema .paper, main .schema marker circle { fill: var(--paper) }
main .schema .card { fill: var(--panel); stroke: var(--edge) }
main .schema .column { fill: var(--ink) }
main .schema .type { fill: var(--soft) }
main .schema .table { cursor: pointer }
main .schema .link { stroke-width: max(1.3px, 0.55px / var(--scale)) }
main .schema .link.lit, main .schema .link:hover { stroke: var(--accent); stroke-width: max(2px, 1.6px / var(--scale)) }
main .schema .table:hover .card, main .schema .focused .card { stroke: var(--accent); stroke-width: 2 }
main .schema .focused .head { fill: var(--accent) }
main .schema .found { fill: var(--found); font-weight: 700 }
main .schema .label { display: none; fill: #fff; font-weight: 700; text-anchor: middle; dominant-baseline: central }
main .schema.far .table :is(text, .head) { display: none }
main .schema.far .table .label { display: inline }
main .schema.far .card { fill: var(--head); stroke: none }
main .schema.far :is(.matched, .focused, .table:hover) .card { fill: var(--accent) }
.away { display: none }
body:not(.has-focus) .unmatched { opacity: 0.25 }
@media (max-width: 700px) {
  body { flex-direction: column }
  aside { width: auto; max-height: 32vh }
  main { min-height: 0 }
  footer { display: none }
}
`;
