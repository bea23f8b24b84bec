// Installs the package in empty folders, from its tarball and from the last commit, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("../", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "atlasmorph-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const PROGRAM = `
import { builtinAtlas, check, type MorphReport, morph, readMesh, repair, writeMesh } from "atlasmorph";

const [file] = writeMesh(builtinAtlas("disc-coarse").mesh, "disc.inp").files;
const { mesh } = readMesh(file);
const ready: boolean = check(repair(mesh).mesh).report.ready;
if (!ready) throw new Error("The built-in atlas is not ready.");
// @ts-expect-error: a file is no mesh, which only real types can tell.
export const misuse = (): MorphReport => morph(file, undefined).report;
`;

async function tryStudio(bin, oneFile) {
  const server = spawn(bin, ["studio", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [said] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(said);
    const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text());
    assert.match((await fetch(new URL(script, url))).headers.get("content-type"), /javascript/);
    assert.equal(await (await fetch(new URL("atlasmorph.html", url))).text(), oneFile);
  } finally {
    server.kill();
  }
}

async function tryInstall(name, source) {
  const folder = join(scratch, name);
  const bin = join(folder, "node_modules/.bin/atlasmorph");
  mkdirSync(join(folder, "patients"), { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  const installed = readdirSync(join(folder, "node_modules")).filter((entry) => !entry.startsWith("."));
  assert.deepEqual(installed, ["atlasmorph"]);
  const notices = (part) => readFileSync(join(folder, "node_modules/atlasmorph/dist", part, "licenses.md"), "utf8");
  assert.match(notices("node"), /commander/);
  assert.match(notices("studio"), /## three.*## fflate.*Open Font License/is);
  const oneFile = readFileSync(join(folder, "node_modules/atlasmorph/dist/atlasmorph.html"), "utf8");
  assert.match(oneFile, /default-src 'none'.*Open Font License.*<script type="module">.*J2KDecoder/is);

  run(folder, bin, "demo", ".");
  run(folder, bin, "morph", "atlas.inp", "patient.stl", "-o", "again.inp");
  // As on a cluster that limits virtual memory, here to 8 GB.
  if (process.platform === "linux") run(folder, "sh", "-c", 'ulimit -v 8000000 && "$0" check again.inp', bin);
  copyFileSync(join(folder, "patient.stl"), join(folder, "patients/one.stl"));
  run(folder, bin, "cohort", "atlas.inp", "--patients", "patients", "-o", "meshes", "--jobs", "2");
  await tryStudio(bin, oneFile);
  writeFileSync(join(folder, "use.ts"), PROGRAM);
  run(folder, join(root, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "use.ts");
  run(folder, process.execPath, "use.js");
  console.log(`The package works from its ${name}.`);
}

const [{ filename }] = JSON.parse(run(root, "npm", "pack", "--json", "--pack-destination", scratch));
await tryInstall("tarball", join(scratch, filename));
await tryInstall("repository", `git+${pathToFileURL(root.replace(/[\\/]$/, ""))}`);
