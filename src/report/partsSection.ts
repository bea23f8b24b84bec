import { css, FAILED, rampColour } from "../base/ramps.ts";
import { counted, MILLIMETRES, rounded } from "../base/words.ts";
import type { PartReport } from "../jobs/joint/result.ts";
import type { MorphResult } from "../jobs/morph/result.ts";
import { elementCountOf, nodesOf } from "../mesh/mesh.ts";
import { rampKey } from "./charts.ts";
import { type Content, type Html, html } from "./html.ts";
import { figure, millimetres, section, table } from "./page.ts";
import { describePart } from "./partWords.ts";
import { gapScaleEnd, NARROW_TO_WIDE, partPattern } from "./patterns.ts";
import type { Painter } from "./picture.ts";

/** Of an atlas of several bones: each part's figures, and the gaps between them. */
export function partsSection(result: MorphResult, paint: Painter): Content {
  const { mesh, report, quality, partOfNode, partGap } = result;
  const { parts, contacts = [], unit } = report;
  if (!parts || !partOfNode || !partGap) return undefined;
  const pattern = partPattern(mesh, parts, partOfNode);
  const lowestJR = parts.map(() => Infinity);
  for (let e = 0; e < elementCountOf(mesh); e++)
    lowestJR[pattern.partOf(e)] = Math.min(lowestJR[pattern.partOf(e)], quality.jr[e]);
  const row = (part: PartReport, i: number): Content[] => [
    part.name,
    describePart(part, parts[0]),
    counted(part.elements, "", ""),
    ...(["mean", "max"] as const).map((kind) => part.patientToMesh && millimetres(part.patientToMesh[kind], unit)),
    lowestJR[i] < Infinity && rounded(lowestJR[i]),
  ];
  const keys = pattern.keys.map(
    ({ name, colour }): Html => html`<span><i style="background: ${css(colour)}"></i>${name}</span> `,
  );
  const end = gapScaleEnd(partGap);
  const overlapping = new Uint8Array(elementCountOf(mesh)).map((_, e) =>
    Number(nodesOf(mesh, e).some((node) => partGap[node] < 0)),
  );
  const gaps = (): Html =>
    paint({
      label: "The mesh, coloured by the gap between its parts",
      layers: [
        { per: "node", colourOf: (node) => rampColour(NARROW_TO_WIDE, partGap[node] / end) },
        { per: "element", colourOf: () => FAILED, only: overlapping },
      ],
      marks: contacts.map(({ place }, i) => ({ at: place, text: String(i + 1) })),
    });
  return section(
    "Parts",
    figure(
      paint({ label: "The mesh, coloured by part", layers: [pattern] }),
      html`<span class="legend">${keys}</span>`,
    ),
    table(["Part", "Surface", "Elements", "Mean gap, mm", "Largest, mm", "Lowest JR"], parts.map(row), ["Surface"]),
    contacts.length > 0 && [
      figure(
        gaps(),
        `Gap to the nearest other part. Grey is far from any.${overlapping.includes(1) ? " Overlaps show through, in red." : ""}`,
        rampKey(NARROW_TO_WIDE, MILLIMETRES[unit] * end, "mm"),
      ),
      table(
        ["Place", "Between", "Narrowest gap, mm", "Overlap in the atlas or the patient, mm"],
        contacts.map(({ parts: names, gap, allowedOverlap }, i) => [
          i + 1,
          names.join(" and "),
          millimetres(gap, unit),
          millimetres(allowedOverlap, unit),
        ]),
        ["Between"],
      ),
    ],
  );
}
