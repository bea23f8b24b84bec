// The worker of the studio in one file. WebKit lets no worker of a page on a disk read a blob, so the page reads it.
import "./studio.worker.ts";

function readInPage(unread: Blob): Promise<ArrayBuffer> {
  const { port1, port2 } = new MessageChannel();
  postMessage({ unread }, { transfer: [port2] });
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }: MessageEvent<ArrayBuffer | undefined>): void => {
      port1.close();
      if (data) resolve(data);
      else reject(new DOMException("The file could not be read.", "NotReadableError"));
    };
  });
}

const { arrayBuffer } = Blob.prototype;
Blob.prototype.arrayBuffer = function (this: Blob): Promise<ArrayBuffer> {
  return arrayBuffer.call(this).catch(() => readInPage(this));
};
