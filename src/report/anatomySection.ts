import { css, NEAR_TO_FAR, rampColour } from "../base/ramps.ts";
import { chain, invertAffine, transformPoints } from "../geometry/affine.ts";
import { pointAt } from "../geometry/vec3.ts";
import type { MorphResult } from "../jobs/morph/result.ts";
import type { Landmarks } from "../mesh/surface.ts";
import { applyWarp } from "../register/warp/warp.ts";
import { rampKey } from "./charts.ts";
import { type Html, html } from "./html.ts";
import { figure, section } from "./page.ts";
import { chequerPattern, type Pattern, setPattern, stretchInPercent } from "./patterns.ts";
import { painterOf, type Scene } from "./picture.ts";

/** More pins than this would hide the picture. */
const MOST_LANDMARKS = 20;

/** The pictures that show whether each part of the atlas went to the same part of the patient. */
export function anatomySection(result: MorphResult, landmarks?: Landmarks): Html {
  const { mesh, aligned, report } = result;
  const paint = painterOf(mesh, aligned);
  const placement = chain(result.alignment, result.toResultFrame);
  const atlas = { ...mesh, positions: transformPoints(invertAffine(placement), aligned) };
  const names = landmarks?.names.slice(0, MOST_LANDMARKS) ?? [];
  const points = landmarks?.positions.slice(0, 3 * names.length) ?? new Float64Array();
  const carried = applyWarp(result.warp, points);
  const pair = (pattern: Pattern, what: string, marked: string[]): Html => {
    const marksAt = (places: Float64Array): Scene["marks"] =>
      marked.map((_, i) => ({ at: pointAt(places, i), text: String(i + 1), side: pointAt(carried, i) }));
    const layers = [pattern];
    const before = paint({
      label: `The atlas, with ${what}`,
      layers,
      positions: aligned,
      marks: marksAt(transformPoints(placement, points)),
    });
    const after = paint({ label: `The result, with ${what}`, layers, marks: marksAt(carried) });
    return html`<div class="pair"><div><h3>Atlas</h3>${before}</div><div><h3>Result</h3>${after}</div></div>`;
  };
  const sets = setPattern(mesh);
  const keys = [
    ...sets.keys.map(({ name, colour }) => html`<span><i style="background: ${css(colour)}"></i>${name}</span> `),
    ...names.map((name, i) => html`<span><strong>${i + 1}</strong> ${name}</span> `),
  ];
  const { values, end } = stretchInPercent(result);
  const stretched = paint({
    label: "The mesh, coloured by stretch",
    layers: [{ per: "node", colourOf: (node) => rampColour(NEAR_TO_FAR, values[node] / end) }],
    marks: report.warnings.flatMap(({ place, consequence }) => (consequence ? [] : [{ at: place, text: "!" }])),
  });
  return section(
    "Anatomy",
    figure(
      pair(chequerPattern(atlas), "a chequer pattern", []),
      "Each square should lie on the same anatomy in both. Drawn-out squares show a slide, and misplaced hues a flip.",
    ),
    keys.length > 0 && figure(pair(sets, "its sets and landmarks", names), html`<span class="legend">${keys}</span>`),
    figure(
      stretched,
      "Stretch of the surface from the atlas's, apart from the change of size.",
      rampKey(NEAR_TO_FAR, end, "%"),
    ),
  );
}
