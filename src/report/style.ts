import { type Html, html } from "./html.ts";

export const STYLE: Html = html`
@page { margin: 16mm; }
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 780px; margin: 0 auto; padding: 40px 24px; background: #fff; color: #171c24;
  font: 14px/1.5 Inter, system-ui, sans-serif; font-variant-numeric: tabular-nums; }
header p, dt, figcaption, footer, thead, .soft { color: #535e6e; }
header p { margin: 0; font-size: 12px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
h1 { margin: 0 0 16px; font-size: 26px; line-height: 1.25; letter-spacing: -0.02em; overflow-wrap: anywhere; }
h2 { margin: 28px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #c6cdd7; font-size: 16px; break-after: avoid; }
h2, li, dd { overflow-wrap: anywhere; }
ul { margin: 10px 0; padding-left: 20px; }
dl, dd, figure { margin: 0; }
.good { --tone: #0d6f4d; --wash: #e8f6ef; }
.warn { --tone: #865000; --wash: #fdf3df; }
.bad { --tone: #b4173f; --wash: #fdecf0; }
.verdict { margin: 0; padding: 12px 16px; border-radius: 8px; background: var(--wash); font-size: 15px; }
.verdict strong, b { color: var(--tone); }
b { font-weight: 600; white-space: nowrap; }
.headlines { display: flex; flex-wrap: wrap; gap: 8px 40px; margin: 16px 0; }
.headlines dd { font-size: 20px; font-weight: 600; }
dt, figcaption, footer, table { font-size: 12px; }
.settings { display: grid; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); gap: 8px 16px; break-inside: avoid; }
figure { margin: 12px 0 16px; break-inside: avoid; }
figcaption { display: flex; gap: 24px; align-items: baseline; justify-content: space-between; margin-top: 4px; }
.picture { display: block; width: 100%; overflow: visible; }
.note { margin: 2px 0 6px; color: #535e6e; font-size: 12px; }
.close-ups { display: grid; grid-template-columns: 1fr 1fr; gap: 0 20px; }
.close-ups figure { margin: 6px 0 8px; min-width: 0; }
.close-ups figcaption { overflow-wrap: anywhere; }
.close-up { display: grid; grid-template-columns: 1fr 1fr; gap: 4px; }
.close-up svg { border: 1px solid #e1e5eb; border-radius: 6px; font-size: 19px; fill: #535e6e; }
.moves { stroke: #171c24; stroke-width: 1.5; fill: #ff6a1f; }
.pair { display: grid; gap: 4px; }
h3 { margin: 0; font-size: 12px; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; overflow-wrap: anywhere; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; border-radius: 2px; }
summary { color: #535e6e; cursor: pointer; }
.key { flex: none; width: 220px; }
.charts { display: flex; gap: 24px; align-items: center; }
.charts > * { flex: 1; min-width: 0; }
.pin { stroke: #171c24; stroke-width: 2; fill: #fff; }
.pin text { stroke: none; fill: #171c24; font-size: 17px; font-weight: 600; text-anchor: middle; }
table { width: 100%; margin: 12px 0; border-collapse: collapse; }
tr { break-inside: avoid; }
th, td { padding: 4px 0 4px 14px; border-bottom: 1px solid #e1e5eb; font-weight: 400; vertical-align: top; }
thead th { vertical-align: bottom; }
th:first-child { padding-left: 0; }
.words { text-align: left; }
tbody .words { overflow-wrap: anywhere; min-width: 5em; }
.number { text-align: right; }
td.number { white-space: nowrap; }
code { font-size: 11px; }
section:last-child { break-inside: avoid; }
footer { margin-top: 24px; }
@media print { details::details-content { content-visibility: visible; } body { max-width: none; padding: 0; font-size: 13px; } footer { break-before: avoid; } }
`;
