export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2230; --soft: #626c7e; --line: #e1e5ec;
  --code: #fafbfc; --sme: #d9487c; --sve: #2f6fed; --advsimd: #9a5ce0; --scalar: #9aa5b6; --lanes: #12976c; --heat: 240 120 40;
  --warn: #a85b00; --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) { :root { --page: #10141b; --card: #191f29; --ink: #e3e8f0; --soft: #94a0b3;
  --line: #2b3442; --code: #141922; --sme: #f27ba6; --sve: #6b9bff; --advsimd: #bd8ff5; --scalar: #66738a; --lanes: #38c79a;
  --warn: #f0a848 } }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1440px; padding: 22px 28px 48px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums }
h1 { margin: 0; font-size: 22px; letter-spacing: -.02em } h1 span { color: var(--sve) }
h2 { margin: 0 0 10px; font-size: 11px; letter-spacing: .07em; text-transform: uppercase; color: var(--soft) }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 4px 16px; margin-bottom: 14px }
p { margin: 0; color: var(--soft); overflow-wrap: anywhere } section > p { margin-top: 8px; font-size: 12px }
a { color: var(--sve); text-decoration: none } a:hover { text-decoration: underline }
section, details.function { min-width: 0; margin-bottom: 12px; border: 1px solid var(--line); border-radius: 10px;
  background: var(--card) }
section { padding: 14px 16px; overflow-x: auto }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 0 12px }
.figures h2, .figures section > p { margin: 0 } .figures strong { font-size: 25px; letter-spacing: -.02em }
.overview { display: grid; grid-template-columns: 3fr 2fr; gap: 0 12px }
table { width: 100%; border-collapse: collapse }
th { font-size: 12px; font-weight: 500; color: var(--soft) }
th, td { padding: 2px 7px; text-align: right; white-space: nowrap }
.name { text-align: left } td.name, summary code { font: 13px var(--mono) }
td.name { min-width: min(200px, 36vw); white-space: normal; overflow-wrap: anywhere } .wide { width: 30% }
.bar { display: flex; height: 9px; min-width: 56px; overflow: hidden; border-radius: 5px; background: var(--line) }
.wide .bar { background: none } .wide .bar span:last-child { border-radius: 0 5px 5px 0 }
.bar span { flex: none }
.mix .bar { height: 16px } .legend { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 6px 0 8px }
.legend i { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 3px }
.sme { background: var(--sme) }
.sve { background: var(--sve) } .advsimd { background: var(--advsimd) } .scalar { background: var(--scalar) }
.lanes { background: var(--lanes) } .idle { background: var(--lanes); opacity: .3 }
.flame, .flame div { display: flex; flex-wrap: wrap; align-content: flex-start; min-width: 0 }
.flame span { width: 100%; height: 19px; overflow: hidden; border-radius: 4px; box-shadow: inset 0 0 0 1px var(--card);
  font: 11px/19px var(--mono); text-indent: 5px; text-overflow: ellipsis; white-space: nowrap;
  background: color-mix(in srgb, color-mix(in srgb, var(--sve) var(--sve-share), var(--scalar)) 45%, var(--card)) }
.flame span:hover { filter: brightness(.9) }
.source { color: var(--advsimd) } .source span, .lines span[title] { margin-right: 6px; color: var(--soft) }
.function { position: relative } .top { position: absolute; top: -12px }
details.function:has(:target) { border-color: var(--sve) }
.lines { max-height: 190px; overflow: auto; border-top: 1px solid var(--line) }
summary { cursor: pointer; overflow-wrap: anywhere } summary span { margin-left: 10px; color: var(--soft) }
summary code { font-weight: 700 } .function > summary { padding: 10px 16px }
.panes { display: grid; grid-template-columns: minmax(0, 11fr) minmax(0, 9fr); border-top: 1px solid var(--line) }
.panes > div { max-height: 620px; overflow: auto }
:is(.listing, .lines) td { font: 12px/1.55 var(--mono); padding-block: 1px; vertical-align: top }
:is(.listing, .lines) td.name { width: 100%; min-width: 150px; max-width: none } :is(.listing, .lines) .bar { margin-top: 5px }
.listing tbody { border-top: 1px solid var(--line); background: rgb(var(--heat) / calc(var(--share) * .13)) }
:is(.listing, .lines) th { position: sticky; top: 0; padding-block: 5px; background: var(--card) }
.listing small { margin-left: 12px; color: var(--warn) } .address { color: var(--soft) }
mark { margin-left: 10px; padding: 0 5px; border-radius: 4px; font: 11px/1.5 var(--mono); color: var(--sve);
  background: color-mix(in srgb, var(--sve) 14%, transparent) } .listing mark { float: right }
.generated { border-left: 1px solid var(--line); border-bottom-right-radius: 10px; background: var(--code) }
.generated summary, .generated p { padding: 5px 14px; font-size: 12px }
pre { margin: 0; padding: 4px 14px 12px; font: 11.5px/1.5 var(--mono) }
pre i { font-style: normal; color: var(--lanes) } pre b { font-weight: 400; color: var(--advsimd) }
@media (max-width: 900px) { body { padding: 14px } .overview, .panes { grid-template-columns: minmax(0, 1fr) }
  .generated { border-left: 0; border-top: 1px solid var(--line) } }
@media (max-width: 600px) { body { padding: 8px } .optional { display: none } th, td { padding-inline: 4px } }
`;
