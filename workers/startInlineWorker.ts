import InlineWorker from "./oneFile.worker.ts?worker&inline";

/** Starts the worker from code that the page holds, and reads for it the blobs that it may not. */
export default function startInlineWorker(): Worker {
  const worker = new InlineWorker();
  worker.addEventListener("message", async ({ data, ports }: MessageEvent<{ unread?: Blob }>) => {
    if (!data.unread) return;
    const content = await data.unread.arrayBuffer().catch(() => undefined);
    ports[0].postMessage(content, content ? [content] : []);
  });
  return worker;
}
