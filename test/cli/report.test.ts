import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { expect, it } from "vitest";
import { sha256 } from "../../src/cli/report.ts";
import { writeMesh } from "../../src/io/write.ts";
import { skinOf } from "../../src/mesh/skin.ts";
import { painterOf } from "../../src/report/picture.ts";
import { HORN, HORN_FILE, hornFile, MARKUP, writeFolder } from "../cohort/horns.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { gridMesh } from "../support/gridMesh.ts";
import { scratchFolder } from "../support/scratch.ts";

const at = scratchFolder();

it("reports a morph on one page that needs nothing else, with a set's name as text", async () => {
  const [atlas] = writeMesh(
    { ...HORN, nodeSets: [{ name: "<b>skin", members: skinOf(HORN).nodes }] },
    "sets.vtu",
  ).files;
  const patient = hornFile(`${MARKUP}.stl`, 1);
  writeFolder(at(), [atlas, patient]);
  const args = [
    at(atlas.name),
    "--label",
    `<b>skin=${at(patient.name)}`,
    "-o",
    at("out.inp"),
    "--report",
    at("morph.html"),
  ];
  const report = JSON.parse((await atlasmorph("morph", ...args, "--json")).stdout);
  const page = readFileSync(at("morph.html"), "utf8");
  expect(page.replace(/<\/?strong>/g, "")).toContain(report.verdict);
  expect(page).toContain("Patient to mesh, &#60;b&#62;skin");
  for (const { bytes } of [atlas, patient]) expect(page).toContain(sha256(bytes));
  expect(page).not.toMatch(/<img|<script|<b>skin|<link|(href|src)="(?!data:)/);
});

it("does not call a mesh ready that the repair could not mend", async () => {
  writeFolder(
    at(),
    writeMesh({ ...HORN, positions: HORN.positions.with(3 * HORN.connectivity[6], 0) }, "bad.inp").files,
  );
  const { code } = await atlasmorph(
    "repair",
    at("bad.inp"),
    "-o",
    at("out.inp"),
    "--max-move",
    "0.01",
    "--report",
    at("bad.html"),
  );
  const page = readFileSync(at("bad.html"), "utf8");
  expect(code).toBe(1);
  expect(page).toMatch(/verdict bad"><strong>Not ready.*Before repair.*After repair.*Not mended/s);
  expect(page).not.toContain("Ready for simulation");
});

it("refuses to write a report over a mesh", async () => {
  writeFolder(at(), [HORN_FILE]);
  const { code } = await atlasmorph("repair", at("atlas.inp"), "-o", at("out.inp"), "--report", at("atlas.inp"));
  expect([code, sha256(readFileSync(at("atlas.inp")))]).toEqual([2, sha256(HORN_FILE.bytes)]);
});

it("draws an inner element only where a layer shows it through", () => {
  const cube = gridMesh("hex8", 3);
  const centre = new Uint8Array(27).with(13, 1);
  const colourOf = (e: number): [number, number, number] => (centre[e] ? [255, 0, 0] : [0, 0, 255]);
  const redShare = (...only: (Uint8Array | undefined)[]) => {
    const { markup } = painterOf(cube)({
      label: "",
      layers: only.map((flags) => ({ per: "element", colourOf, only: flags })),
    });
    const png = Buffer.from(/base64,([^"]+)/.exec(markup)?.[1] ?? "", "base64");
    const stride = 1 + 3 * png.readUInt32BE(16);
    const rows = inflateSync(png.subarray(41, 41 + png.readUInt32BE(33)));
    let [red, drawn] = [0, 0];
    for (let row = 0; row < rows.length; row += stride) {
      for (let i = row + 4; i < row + stride; i++) rows[i] += rows[i - 3];
      for (let i = row + 1; i < row + stride; i += 3) {
        drawn += Number(rows[i + 1] < 128);
        red += Number(rows[i] > rows[i + 2]);
      }
    }
    return red / drawn;
  };
  expect(redShare(undefined)).toBe(0);
  expect(redShare(undefined, centre)).toBeCloseTo(1 / 9, 2);
});
