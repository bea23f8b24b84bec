import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";

/** Unpacks synthetic inputs, and the projects, warp and cohorts that release 0.1.0 made of them. Returns a reader. */
export function unpackRelease(folder: string) {
  const entries = unzipSync(readFileSync(new URL("../fixtures/release-0.1.0.zip", import.meta.url)));
  for (const [name, bytes] of Object.entries(entries)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return (name: string) => ({ name, bytes: readFileSync(join(folder, name)) });
}
