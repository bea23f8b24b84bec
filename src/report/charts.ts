// Charts as SVG with no styles of their own, so that the studio can show them too, in either theme.
import { css, FAILED, type Ramp } from "../base/ramps.ts";
import { counted, withUnit } from "../base/words.ts";
import { JR_CLASSES, type Spread } from "../jobs/cohort/statistics.ts";
import type { JrHistogram } from "../quality/histogram.ts";
import { type Content, type Html, html } from "./html.ts";

const WIDTH = 330;
const HEIGHT = 168;
const TOP = 36;
const BASE = 146;
const ATLAS = "#a6b1c2";
const RESULT = "#4f86dd";

function bar(x: number, width: number, height: number, fill: string): Html {
  return html`<rect x="${x.toFixed(1)}" y="${(BASE - height).toFixed(1)}" width="${width.toFixed(1)}" height="${height.toFixed(1)}" fill="${fill}"/>`;
}

const text = (x: number, y: number, words: string, anchor: string = "middle"): Html =>
  html`<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${words}</text>`;

function chart(label: string, width: number, content: Content): Html {
  const axis = html`<path d="M0 ${BASE + 0.5}H${width}" stroke="currentColor" opacity="0.4"/>`;
  return html`<svg class="chart" viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${label}" font-size="11" fill="currentColor">${axis}${content}</svg>`;
}

/** One chart each, on one scale. Heights go by the square root, so that a few poor elements show beside many good ones. */
export function jrCharts(named: [string, JrHistogram][]): Html[] {
  const tallest = Math.max(1, ...named.flatMap(([, { inverted, bins }]) => [inverted, ...bins]));
  const width = (2 * WIDTH) / named.length;
  return named.map(([name, { inverted, bins }], i) => {
    const step = (width - 8) / (bins.length + 2);
    const heightOf = (count: number): number => count && Math.max(2, (BASE - TOP) * Math.sqrt(count / tallest));
    const fill = i === named.length - 1 ? RESULT : ATLAS;
    return chart(`Jacobian ratios: ${name}`, width, [
      html`<g font-weight="600">${text(0, 11, name, "start")}</g>`,
      text(
        0,
        26,
        inverted + bins[0]
          ? `${counted(inverted, "inverted", "inverted")}, ${counted(bins[0], "more", "more")} under 1/30`
          : "None under 1/30",
        "start",
      ),
      bar(0, step - 1, heightOf(inverted), css(FAILED)),
      bins.map((count, k) => bar((k + 2) * step, step - 1, heightOf(count), k ? fill : css(FAILED))),
      [0, 0.5, 1].map((jr) => text((2 + jr * bins.length) * step, BASE + 15, String(jr))),
    ]);
  });
}

/** The share of elements in each class of JR: the atlas's beside the cohort's mean, with one standard deviation. */
export function classChart(atlas: number[], cohort: Spread[]): Html {
  const tallest = Math.max(...atlas, ...cohort.map(({ mean, deviation }) => mean + deviation));
  const heightOf = (share: number): number => ((BASE - TOP) * Math.max(0, share)) / tallest;
  const percent = (share: number): string => (100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0);
  const step = WIDTH / JR_CLASSES.length;
  const groups = JR_CLASSES.map((name, k) => {
    const middle = (k + 0.5) * step;
    const { mean, deviation } = cohort[k];
    const [low, high] = [mean - deviation, mean + deviation].map((share) => BASE - heightOf(share));
    return [
      bar(middle - 25, 24, heightOf(atlas[k]), ATLAS),
      text(middle - 13, BASE - heightOf(atlas[k]) - 4, percent(atlas[k])),
      bar(middle + 1, 24, heightOf(mean), RESULT),
      deviation > 0 &&
        html`<path d="M${middle + 9} ${low.toFixed(1)}h8m-4 0V${high.toFixed(1)}m-4 0h8" fill="none" stroke="currentColor"/>`,
      text(middle + 13, high - 4, percent(mean)),
      text(middle, BASE + 15, name),
    ];
  });
  const key = (x: number, fill: string, words: string): Html =>
    html`<rect x="${x}" y="2" width="10" height="10" rx="2" fill="${fill}"/>${text(x + 15, 11, words, "start")}`;
  return chart("Per cent of elements in each class of Jacobian ratio", WIDTH, [
    key(0, ATLAS, "Atlas"),
    key(58, RESULT, "Cohort, mean ± SD"),
    text(WIDTH, 11, "% of elements", "end"),
    groups,
  ]);
}

/** The key to a colour scale from 0 to `end`. */
export function rampKey(ramp: Ramp, end: number, unit: string): Html {
  // Lengths may lie past the end, and share its colour.
  const last = `${unit.endsWith("m") ? "≥ " : ""}${withUnit(end, unit)}`;
  const id = `ramp${ramp.flat().join("")}`;
  const stops = ramp.map((colour, i) => html`<stop offset="${i / (ramp.length - 1)}" stop-color="${css(colour)}"/>`);
  return html`<svg class="key" viewBox="0 0 220 14" role="img" aria-label="Colours from 0 to ${withUnit(end, unit)}" font-size="11" fill="currentColor"><linearGradient id="${id}">${stops}</linearGradient>${text(0, 11, "0", "start")}<rect x="12" y="3" width="${200 - 7 * last.length}" height="8" rx="2" fill="url(#${id})"/>${text(220, 11, last, "end")}</svg>`;
}
