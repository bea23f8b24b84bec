import { counted, rounded } from "../base/words.ts";
import { doubtfulFirst, judgeCohort, type PatientRow, STATUS } from "../jobs/cohort/rows.ts";
import {
  type AtlasStatistics,
  type ColourMap,
  colourAt,
  gapMap,
  modeMap,
  repairMap,
} from "../jobs/cohort/statistics.ts";
import { classChart, rampKey } from "./charts.ts";
import { type Content, type Html, html } from "./html.ts";
import { bullets, figure, headlines, type Provenance, page, section, table, verdictBox } from "./page.ts";
import { PLAIN } from "./patterns.ts";
import { type Layer, painterOf } from "./picture.ts";

function layerOf(per: Layer["per"], map: ColourMap): Layer {
  return { per, colourOf: (index) => colourAt(map, index) };
}

function atlasSection(statistics: AtlasStatistics): Html {
  const { atlas, count, mean, modes, atlasClasses, classes } = statistics;
  const paint = painterOf(atlas);
  const gaps = gapMap(statistics);
  const repairs = repairMap(statistics);
  const drawn = (label: string, map: ColourMap, layers: Layer[], painter = paint): Html =>
    figure(painter({ label, layers }), `${label}.`, rampKey(map.ramp, map.end, map.unit));
  const firstMode = modes.length > 0 && modeMap(statistics, 0);
  const shares = modes.map(({ share }, k) => [`Mode ${k + 1}`, `${(100 * share).toFixed(1)}%`]);
  return section(
    `${counted(count, "ready mesh", "ready meshes")} from ${atlas.name}`,
    drawn("Mean distance to the patients, on two opposite sides of the atlas", gaps, [layerOf("node", gaps)]),
    figure(
      html`<div class="charts">${classChart(atlasClasses, classes)}<div>${firstMode && table(["Shape", "Share of variance"], shares)}</div></div>`,
      `Elements by Jacobian ratio (JR)${firstMode ? ", and the principal modes of shape and size" : ""}.`,
    ),
    repairs.shown.includes(1)
      ? drawn("Where repairs happen: the share of patients, for each element", repairs, [
          { per: "element", colourOf: () => PLAIN },
          { ...layerOf("element", repairs), only: repairs.shown },
        ])
      : html`<p>No element of these meshes needed repair.</p>`,
    firstMode &&
      drawn(
        "The mean shape, by its move at one SD of mode 1",
        firstMode,
        [layerOf("node", firstMode)],
        painterOf(mean.mesh),
      ),
    firstMode && html`<p>The mean shape as an atlas: ${mean.report.verdict}</p>`,
  );
}

function patientCells({ name, status, figures }: PatientRow, namesAtlas: boolean): Content[] {
  const { words, tone } = STATUS[status];
  const numbers = figures && [figures.meanGap, figures.maxGap, figures.meanNodeGap, figures.maxNodeGap, figures.minJR];
  return [
    name,
    html`<b class="${tone}">${words}</b>`,
    ...(namesAtlas ? [figures?.atlasName] : []),
    ...(numbers?.map((value) => rounded(value)) ?? new Array<string>(5).fill("–")),
    figures?.regions ?? "–",
  ];
}

/** The report of a cohort, as one HTML page. */
export function cohortPage(
  given: PatientRow[],
  statistics: AtlasStatistics[],
  provenance: Provenance,
  notes: string[] = [],
): string {
  const rows = doubtfulFirst(given);
  const { tone, verdict } = judgeCohort(rows);
  const ready = rows.flatMap(({ status, figures }) => (status === "ready" && figures ? [figures] : []));
  const namesAtlas = new Set(rows.flatMap(({ figures }) => figures?.atlas ?? [])).size > 1;
  const distances = ["Mean gap", "Largest gap", "Mean node gap", "Largest node gap"];
  return page(
    "Cohort",
    provenance,
    verdictBox(tone, verdict),
    ready.length > 0 &&
      headlines([
        ["Mean gap", `${rounded(ready.reduce((sum, { meanGap }) => sum + meanGap, 0) / ready.length)} mm`],
        ["Largest gap", `${rounded(ready.reduce((most, { maxGap }) => Math.max(most, maxGap), 0))} mm`],
        ["Lowest JR", rounded(ready.reduce((least, { minJR }) => Math.min(least, minJR), 1))],
        ["Needed repair", `${ready.filter(({ regions }) => regions).length} of ${ready.length} ready`],
      ]),
    bullets([
      ...rows
        .filter(({ status }) => status !== "ready")
        .map(({ name, status, message }) => {
          const words = status === "failed" ? message : `${name}: ${message}`;
          return html`<b class="${STATUS[status].tone}">${STATUS[status].words}.</b> ${words}`;
        }),
      ...notes,
    ]),
    statistics.map(atlasSection),
    section(
      "Patients",
      html`<p class="soft">In millimetres. A gap runs from the patient to the mesh, and a node gap the other way.</p>`,
      table(
        ["Patient", "Result", ...(namesAtlas ? ["Atlas"] : []), ...distances, "Lowest JR", "Regions repaired"],
        rows.map((row) => patientCells(row, namesAtlas)),
        ["Result", "Atlas"],
      ),
    ),
  );
}
