// What every report is made of. A page has no script and asks for nothing, and its policy holds it to that.

import { VERSION } from "../base/version.ts";
import { MILLIMETRES, rounded } from "../base/words.ts";
import type { Setting } from "../jobs/options/settle.ts";
import type { Tone } from "../jobs/verdict/result.ts";
import type { Landmarks } from "../mesh/surface.ts";
import { type Content, type Html, html } from "./html.ts";
import { STYLE } from "./style.ts";

export interface Digest {
  name: string;
  /** In hexadecimal. Absent for what the version alone fixes, such as a built-in atlas. */
  sha256?: string;
}

/** What it takes to make the result again. */
export interface Provenance {
  /** The page's title: the patient, the mesh or the folder. */
  subject: string;
  settings: Setting[];
  inputs: Digest[];
  /** The atlas's landmarks, which a morph's pictures show. */
  landmarks?: Landmarks;
}

export const section = (title: string, ...content: Content[]): Html =>
  html`<section><h2>${title}</h2>${content}</section>`;

export const figure = (picture: Content, caption: Content, key?: Html): Html =>
  html`<figure>${picture}<figcaption><span>${caption}</span>${key}</figcaption></figure>`;

export const bullets = (items: Content[]): Content =>
  items.length > 0 && html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;

export const headlines = (figures: Setting[]): Html =>
  html`<dl class="headlines">${figures.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;

/** A row's first cell is its heading. The columns named in `wordy` are set as text, and the others as numbers. */
export function table(columns: string[], rows: Content[][], wordy: string[] = []): Html {
  const kind = (k: number): string => (k === 0 || wordy.includes(columns[k]) ? "words" : "number");
  const head = columns.map((name, k) => html`<th scope="col" class="${kind(k)}">${name}</th>`);
  const body = rows.map(
    ([heading, ...cells]) =>
      html`<tr><th scope="row" class="words">${heading}</th>${cells.map((cell, k) => html`<td class="${kind(k + 1)}">${cell}</td>`)}</tr>\n`,
  );
  return html`<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
}

export function verdictBox(tone: Tone, verdict: string): Html {
  const [headline] = verdict.split(/(?<=[.:]) /);
  return html`<p class="verdict ${tone}"><strong>${headline}</strong>${verdict.slice(headline.length)}</p>`;
}

export function page(kind: string, { subject, settings, inputs }: Provenance, ...body: Content[]): string {
  const hashes = inputs.map(({ name, sha256 }) => [name, sha256 ? html`<code>${sha256}</code>` : "Built in"]);
  const options = [["Version", `atlasmorph ${VERSION}`], ...settings].map(
    ([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  );
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${kind} report: ${subject}</title>
<style>${STYLE}</style>
</head>
<body>
<header><p>${kind} report</p><h1>${subject}</h1></header>
<main>
${body}
${section("Options and inputs", html`<dl class="settings">${options}</dl>`, table(["Input", "SHA-256"], hashes, ["SHA-256"]))}
</main>
<footer>atlasmorph is research and teaching software, not a medical device.</footer>
</body>
</html>
`.markup;
}

/** In millimetres whatever the mesh's unit, and to no less than a micrometre, so that columns read at a glance. */
export const millimetres = (length: number, unit: "mm" | "m"): string =>
  rounded(Math.round(1000 * MILLIMETRES[unit] * length) / 1000);
