/** The studio in one file has no address to load a worker from, so its build replaces this module. */
export default function startWorker(): Worker {
  return new Worker(new URL("../../../workers/studio.worker.ts", import.meta.url), { type: "module" });
}
