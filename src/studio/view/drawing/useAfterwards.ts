import { useEffect, useState } from "react";

/**
 * `value`, but a new one only from a later task, so that preparing it does not lengthen the one that brought it.
 * Not `useDeferredValue`: the frames of a run would hold its render back until they stop.
 */
export function useAfterwards<Value extends object>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value));
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
