import { expect, test } from "vitest";
import { withBlobs } from "../../src/studio/features/cohort/blobs.ts";

// Node has no FileReaderSync, so it reads ahead as WebKit does on a disk.
const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

test("a job is run again with a blob that it turned out to need, though it caught the refusal itself", async () => {
  const data = { voxels: new Blob(["123"]) };
  const header = new Blob(["voxels"]);
  const value = await withBlobs([header], (read) => {
    try {
      return text(read(data[text(read(header))]));
    } catch {
      return "failed";
    }
  });
  expect(value).toBe("123");
});

test("a blob that cannot be read fails the job once, and is not asked for without end", async () => {
  const gone = Object.assign(new Blob(["x"]), { arrayBuffer: () => Promise.reject(new Error("moved")) });
  await expect(withBlobs([], (read) => read(gone))).rejects.toThrow("could not be read");
});
