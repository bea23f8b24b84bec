// The materials that the open scan gives a workspace's result. They follow their inputs, and are never stored.
import { useEffect, useMemo } from "react";
import { create } from "zustand";
import type { MaterialsOptions } from "../../../jobs/materials/options.ts";
import type { Mapping } from "../../../jobs/materials/result.ts";
import { withMapping } from "../../../jobs/materials/withMapping.ts";
import type { Scan } from "../../../mesh/scan.ts";
import { useProject } from "../../work/projectStore.ts";
import { type ScanOwner, scanFor, useScan } from "../../work/scanStore.ts";
import { TaskWorker } from "../../work/taskWorker.ts";
import type { Outcome } from "../session.ts";

export type ShownMapping = Omit<Mapping, "mesh">;

interface Known {
  inputs?: [Outcome["mesh"], Scan, MaterialsOptions];
  mapping?: ShownMapping;
  /** Why there is none. */
  problem?: string;
}

const useKnown = create<Known>(() => ({}));
const worker = new TaskWorker();

useScan.subscribe(({ scan }, before) => {
  if (scan !== before.scan) useKnown.setState({}, true);
});

const isOf = ({ inputs }: Known, ...wanted: unknown[]): boolean => !!inputs?.every((input, i) => input === wanted[i]);

async function compute(result: Outcome, scan: Scan, options: MaterialsOptions): Promise<void> {
  if (isOf(useKnown.getState(), result.mesh, scan, options)) return;
  const inputs: Known["inputs"] = [result.mesh, scan, options];
  worker.stop();
  useKnown.setState({ inputs }, true);
  const found = await worker
    .call((tasks) => tasks.mapScan(result, scan, options))
    .then(
      (mapping): Known => ({ mapping }),
      (error: Error): Known => ({ problem: error.message }),
    );
  if (useKnown.getState().inputs !== inputs) return;
  useKnown.setState(found);
  // It holds a copy of the scan.
  worker.stop();
}

export function useScanOf(owner: ScanOwner): Scan | undefined {
  const work = useScan();
  return useProject((project) => scanFor(project, owner, work));
}

export interface Mapped extends Omit<Known, "inputs"> {
  scan?: Scan;
  /** There is a scan and a result, but no materials yet. */
  isPending: boolean;
}

export function useMapping(owner: ScanOwner): Mapped {
  const scan = useScanOf(owner);
  const options = useScan((work) => work.options);
  const result: Outcome | undefined = useProject((project) => project[owner].result);
  const known = useKnown();
  useEffect(() => {
    if (result && scan) void compute(result, scan, options);
  }, [result, scan, options]);
  const { mapping, problem } = isOf(known, result?.mesh, scan, options) ? known : ({} as Known);
  return { scan, mapping, problem, isPending: !!scan && !!result && !mapping && !problem };
}

/** The result with the verdict and warnings of its materials. The notes on them stand in the Stiffness step. */
export function useMappedResult<Result extends Outcome>(
  owner: ScanOwner,
  result: Result | undefined,
): Result | undefined {
  const { mapping } = useMapping(owner);
  return useMemo(
    () => (result && mapping ? { ...result, report: withMapping(result.report, { ...mapping, notes: [] }) } : result),
    [result, mapping],
  );
}
