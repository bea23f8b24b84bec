import { useCallback, useSyncExternalStore } from "react";
import type { Slot } from "./slot.ts";

/** A part of what a slot holds now. `select` must give the same value for as long as the work is unchanged. */
export function useWork<Work extends object, Part>(slot: Slot<Work>, select: (work: Work) => Part): Part {
  const subscribe = useCallback((listener: () => void) => slot.watch(listener), [slot]);
  return useSyncExternalStore(subscribe, () => select(slot.read()));
}
