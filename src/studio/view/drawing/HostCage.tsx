import { type ReactElement, useMemo } from "react";
import { evenPlaces } from "../../../hermite/basis.ts";
import { coefficientsOf, evaluate } from "../../../hermite/hermiteMesh.ts";
import type { Host } from "../../../hermite/host/host.ts";
import { COLOURS } from "./colours.ts";
import { Lines } from "./Lines.tsx";

/** Each curved edge is drawn through these parameter values. */
const PLACES = evenPlaces(13);

/** The edges of the host's elements. */
export function HostCage({ host }: { host: Host }): ReactElement {
  const segments = useMemo(() => {
    const coefficients = coefficientsOf(host.mesh);
    const ends: number[] = [];
    for (const element of host.mesh.elementIds.keys()) {
      for (let edge = 0; edge < 12; edge++) {
        const curve = PLACES.map((xi) =>
          evaluate(coefficients, element, [edge & 1, (edge >> 1) & 1].toSpliced(edge >> 2, 0, xi)),
        );
        for (let i = 1; i < curve.length; i++) ends.push(...curve[i - 1], ...curve[i]);
      }
    }
    return ends;
  }, [host]);
  return <Lines segments={segments} colour={COLOURS.lattice} width={1.5} />;
}
