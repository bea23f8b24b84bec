// A cohort's jobs read each file at the moment that they need it, so that only one is in memory. WebKit allows that in
// no worker of a page on a disk. There the files are read ahead, by way of the page.

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export type ReadBlob = (blob: Blob) => Uint8Array;

const readAtOnce: ReadBlob = (blob: Blob): Uint8Array => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));

function canReadAtOnce(): boolean {
  try {
    return readAtOnce(new Blob(["?"])).length === 1;
  } catch {
    return false;
  }
}

/**
 * Runs `job` with a way to read blobs. Where they must be read ahead, `expected` are, and a job that asks for another,
 * such as the data that a header names, is run again with that one too.
 */
export async function withBlobs<Value>(expected: Blob[], job: (read: ReadBlob) => Value): Promise<Value> {
  if (canReadAtOnce()) return job(readAtOnce);
  const contents = new Map<Blob, ArrayBuffer | undefined>();
  const wanted = new Set(expected);
  const read: ReadBlob = (blob: Blob): Uint8Array => {
    if (!contents.has(blob)) wanted.add(blob);
    const content = contents.get(blob);
    if (!content) throw new DOMException("The file could not be read.", "NotReadableError");
    return new Uint8Array(content);
  };
  for (;;) {
    for (const blob of wanted) contents.set(blob, await blob.arrayBuffer().catch(() => undefined));
    wanted.clear();
    try {
      const value = job(read);
      if (wanted.size === 0) return value;
    } catch (error) {
      if (wanted.size === 0) throw error;
    }
  }
}
