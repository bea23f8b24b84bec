import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { saveFiles } from "../../src/cli/files.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { writeMesh, writeSurface } from "../../src/io/write.ts";
import { ELEMENT } from "../../src/mesh/elementTypes.ts";
import { uniformMesh } from "../../src/mesh/mesh.ts";

const PYTHON = "/usr/bin/python3";
const MESHIO =
  "import meshio, sys, time; start = time.perf_counter(); meshio.read(sys.argv[1]); print(time.perf_counter() - start)";

/** A closed torus of `scale` × 200,000 triangles. */
function torusFile(scale: number, name: string) {
  const [around, across] = [200 * scale, 500];
  const positions = new Float64Array(3 * around * across);
  const triangles = new Uint32Array(6 * around * across);
  const at = (i: number, j: number) => (i % around) * across + (j % across);
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const [u, v] = [(2 * Math.PI * i) / around, (2 * Math.PI * j) / across];
      positions.set(
        [(90 + 30 * Math.cos(v)) * Math.cos(u), (90 + 30 * Math.cos(v)) * Math.sin(u), 30 * Math.sin(v)],
        3 * at(i, j),
      );
      triangles.set([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j), at(i + 1, j + 1), at(i, j + 1)], 6 * at(i, j));
    }
  }
  return writeSurface({ name, positions, triangles }, name).files;
}

/** A block of `scale` × 100,000 hexahedra, with coordinates to six decimals as pre-processors write them. */
function blockFile(scale: number, name: string) {
  const [n, layers, random] = [100, 10 * scale, seededRandom(1)];
  const strides = [1, n + 1, (n + 1) ** 2];
  const positions = new Float64Array(3 * strides[2] * (layers + 1)).map((_, i) => {
    const place = Math.floor(Math.floor(i / 3) / strides[i % 3]) % (n + 1);
    return Math.round(1e6 * (place + 0.2 * random())) / 1e6;
  });
  const corners = ELEMENT.hex8.reference.map(([x, y, z]) => x + y * strides[1] + z * strides[2]);
  const connectivity = new Uint32Array(8 * n * n * layers).map((_, i) => {
    const e = i >> 3;
    return (e % n) + (Math.floor(e / n) % n) * strides[1] + Math.floor(e / n / n) * strides[2] + corners[i % 8];
  });
  return writeMesh(uniformMesh(name, ELEMENT.hex8, positions, connectivity), name).files;
}

/** The numbers that the quickest of some runs printed; the first is its seconds. */
function quickest(runs: number, command: string, args: string[]): number[] {
  const printed = Array.from({ length: runs }, () =>
    execFileSync(command, args, { encoding: "utf8", stdio: "pipe" }).split(" ").map(Number),
  );
  return printed.sort((a, b) => a[0] - b[0])[0];
}

/** Run it from the project's root. Each load is a cold process's, without its start-up. */
export async function benchLoading(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "atlasmorph-loading-"));
  const hasMeshio = spawnSync(PYTHON, ["-c", "import meshio"]).status === 0;
  try {
    await build({
      configFile: false,
      logLevel: "silent",
      publicDir: false,
      ssr: { noExternal: true },
      build: {
        ssr: "test/bench/loadOnce.ts",
        outDir: folder,
        rolldownOptions: { output: { entryFileNames: "load.mjs" } },
      },
    });
    console.log("| file | MB | load, s | meshio, s | memory, MB | time, × the tenth's | memory, × the tenth's |");
    console.log("|---|---|---|---|---|---|---|");
    const cases = [
      ["binary STL, 2,000,000 triangles", "a.stl", torusFile],
      [".inp, 1,000,000 hexahedra", "a.inp", blockFile],
      ["LS-DYNA, 1,000,000 hexahedra", "a.k", blockFile],
    ] as const;
    const times = new Map<string, number>();
    for (const [title, name, make] of cases) {
      const path = join(folder, name);
      const [tenth, [seconds, memory]] = [1, 10].map((scale) => {
        saveFiles(path, make(scale, name));
        return quickest(3, process.execPath, [join(folder, "load.mjs"), path]);
      });
      times.set(name, seconds);
      const theirs =
        name === "a.k"
          ? "cannot read it"
          : hasMeshio
            ? quickest(1, PYTHON, ["-c", MESHIO, path])[0].toFixed(2)
            : "not installed";
      const ratios = [seconds / tenth[0], memory / tenth[1]].map((ratio) => ratio.toFixed(1));
      console.log(
        `| ${[title, Math.round(statSync(path).size / 1e6), seconds.toFixed(2), theirs, Math.round(memory), ...ratios].join(" | ")} |`,
      );
    }
    console.log(`\nLS-DYNA takes ${(times.get("a.k") / times.get("a.inp")).toFixed(2)} × the time of the .inp.`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
