import { useEffect, useState } from "react";
import { attempt } from "../kit/notices.ts";
import { helper, type Tasks } from "./taskWorker.ts";

/**
 * What `task` gives in the helper worker, computed again when `inputs` change. It is undefined until then, and
 * where `task` is, so it never belongs to other inputs. A failure is shown to the user.
 */
export function useComputed<Value>(
  task: ((tasks: Tasks) => Promise<Value>) | undefined,
  inputs: readonly unknown[],
): Value | undefined {
  const [known, setKnown] = useState<{ inputs: readonly unknown[]; value: Value | undefined }>();
  useEffect(() => {
    let wanted = true;
    if (task) void attempt(() => helper.call(task)).then((value) => wanted && setKnown({ inputs, value }));
    return () => {
      wanted = false;
    };
    // biome-ignore lint/correctness/useExhaustiveDependencies: the caller lists what `task` reads, as for useMemo
  }, inputs);
  return known?.inputs.every((input, i) => input === inputs[i]) ? known.value : undefined;
}
