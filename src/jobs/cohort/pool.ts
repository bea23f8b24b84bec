/** Each lane takes the next item as soon as it is free. After a failure no more are started. */
export async function runPool<Lane, Item>(
  lanes: Lane[],
  items: Item[],
  work: (lane: Lane, item: Item) => Promise<void>,
): Promise<void> {
  // Leaving a loop over a generator ends it for the other lanes too.
  const queue = (function* () {
    yield* items;
  })();
  await Promise.all(
    lanes.map(async (lane) => {
      for (const item of queue) await work(lane, item);
    }),
  );
}

/** "about 3 min left", at the pace so far. Empty until every lane has finished one, and at the end. */
export function timeLeft(seconds: number, done: number, total: number, lanes: number): string {
  if (done < lanes || done >= total) return "";
  const left = (seconds * (total - done)) / done;
  if (left < 90) return `about ${Math.ceil(left)} s left`;
  return `about ${left < 5400 ? `${Math.round(left / 60)} min` : `${(left / 3600).toFixed(1)} h`} left`;
}
