/** A download's URL is kept this long, by when any browser has started reading the file. */
const KEEP_MS = 10_000;

export function download(name: string, content: Blob | Uint8Array): void {
  const blob =
    content instanceof Blob ? content : new Blob([content as BlobPart], { type: "application/octet-stream" });
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
