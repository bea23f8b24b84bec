import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { coefficientsOf, evaluate, type HermiteMesh } from "../../src/hermite/hermiteMesh.ts";
import { refine } from "../../src/hermite/refine.ts";
import { readEx } from "../../src/io/ex/readEx.ts";
import { writeEx, writeExData } from "../../src/io/ex/writeEx.ts";
import { HERMITE } from "../../src/project/shapeSchemas.ts";
import { mutated } from "../io/mutate.ts";
import { cubes, expectNear, muscle, shaken } from "./support.ts";

const read = (text: string, name = "a.exf") => readEx({ name, bytes: Buffer.from(text) });
const meshIn = (contents: ReturnType<typeof readEx>) => (contents as { hermite: HermiteMesh }).hermite;
const textOf = (mesh: HermiteMesh) => Buffer.from(writeEx(mesh, "a.exf").files[0].bytes).toString();

/** A strip that is cubic along ξ₁, in the oldest form: values by index, versions, and another field first. */
const OLD = ` Group name: strip
 #Fields=2
 1) label, field, string, #Components=1
   1.  Value index= 1, #Derivatives= 0
 2) coordinates, coordinate, rectangular cartesian, #Components=2
   x.  Value index= 2, #Derivatives= 1 (d/ds1), #Versions=2
   y.  Value index= 6, #Derivatives= 1 (d/ds1), #Versions=2
${[0, 1, 2, 3].map((n) => ` Node: ${n + 1}\n "a node"\n ${4 * (n & 1)} 1.0D+00 ${4 * (n & 1)} 1\n ${n >> 1} 0 ${n >> 1} 0.5`).join("\n")}
 Shape.  Dimension=2
 #Scale factor sets= 1
   c.Hermite*l.Lagrange, #Scale factors=1
 #Nodes= 4
 #Fields=1
 1) coordinates, coordinate, rectangular cartesian, #Components=2
${["x", "y"].map((axis) => `   ${axis}.  c.Hermite*l.Lagrange, no modify, standard node based.\n   #Nodes= 4\n${[1, 2, 3, 4].map((n) => `    ${n}.  #Values=2\n     Value indices: 1 ${n % 2 ? 4 : 2}\n     Scale factor indices: 0 1`).join("\n")}`).join("\n")}
 Element: 7 0 0
   Nodes:
     1 2 3 4
   Scale factors:
     0.4E+01
`;

describe("the EX format", () => {
  const sets = {
    nodeSets: [{ name: "two nodes", members: Uint32Array.of(1, 5) }],
    elementSets: [{ name: "one", members: Uint32Array.of(3) }],
  };
  it.each([
    ["collapsed elements and sets", { ...muscle(), ...sets }, "a.exf"],
    ["hanging nodes", refine(muscle({ name: "sheet" }), [0, 4]), "a.exnode"],
    ["bicubic-linear elements", refine(muscle({ basis: "bicubic-linear" }), [1]), "a.exelem"],
    ["a surface", refine(muscle({ basis: "bicubic" }), [2]), "a.exf"],
  ])("writes and reads %s", (_, given, name) => {
    const mesh = shaken(given, 0.01);
    const { files } = writeEx(mesh, name);
    const back = meshIn(readEx(files[0], (other) => files.find((file) => file.name === other)?.bytes));
    expectNear(coefficientsOf(back), coefficientsOf(mesh), 1e-11);
    const { dimension, cubic, nodeIds, elementIds, depths, nodeSets, elementSets } = mesh;
    expect(back).toMatchObject({ dimension, cubic, nodeIds, elementIds, depths, nodeSets, elementSets });
  });

  it("writes and reads data points", () => {
    const positions = Float64Array.of(1, 2, 3, 0.1, -1e-9, 6);
    expect(readEx(writeExData(positions, "a.exdata").files[0])).toMatchObject({
      landmarks: { positions, names: ["1", "2"] },
    });
  });

  it.each([
    ["as it is", OLD],
    ["from Windows", `\ufeff${OLD.replaceAll("\n", "\r\n")}`],
  ])("reads the oldest form %s", (_, text) => {
    const mesh = meshIn(read(text));
    // Halfway, a slope of 0.5 × 4 at the start alone lifts the curve by an eighth of that.
    expectNear(evaluate(coefficientsOf(mesh), 0, [0.5, 0.5]), [2, 0.75, 0]);
    expect([...mesh.elementIds]).toEqual([7]);
  });

  it.each([
    [
      /prolate spheroidal coordinates, which are not supported/,
      OLD.replaceAll("rectangular cartesian", "prolate spheroidal, focus=35"),
    ],
    [/basis q.Lagrange\*l.Lagrange, which is not supported/, OLD.replaceAll("c.Hermite", "q.Lagrange")],
    [
      /shape simplex\(2\)\*simplex, which is not supported/,
      OLD.replace("Dimension=2", "Dimension=2 simplex(2)*simplex"),
    ],
    [/"grid based" field .* not supported/, OLD.replace("standard node based", "grid based")],
    [/several regions .* not supported/, OLD.replace(" Node: 3", "Region: /other\n Node: 3")],
    [/vary in time .* not supported/, `Time sequence: t\n${OLD}`],
    [/uses node 9, which is not defined/, OLD.replace("1 2 3 4", "1 2 3 9")],
    [/lacks some of its scale factors/, OLD.replace("0.4E+01", "")],
    [/no nodes.* \.exnode/, OLD.slice(OLD.indexOf(" Shape."))],
    [/a.exf: It is damaged near line 11: node 1 has 8 values/, OLD.replace("1.0D+00", "")],
  ])("says %s", (message, text) => {
    expect(() => read(text)).toThrow(message);
  });

  it("reads damaged files soundly, or refuses them in words", () => {
    const random = seededRandom(8);
    let refused = 0;
    for (const text of [OLD, textOf(cubes(1))]) {
      for (let trial = 0; trial < 400; trial++) {
        let contents: ReturnType<typeof readEx>;
        try {
          contents = readEx({ name: "a.exf", bytes: mutated(Buffer.from(text), random) });
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refused++;
          continue;
        }
        expect(
          contents.kind === "hermite"
            ? v.is(HERMITE, contents.hermite)
            : contents.landmarks.positions.every(Number.isFinite),
        ).toBe(true);
      }
    }
    expect(refused).toBeGreaterThan(300);
  });
});
