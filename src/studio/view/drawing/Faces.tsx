import { useThree } from "@react-three/fiber";
import { type ReactElement, useEffect, useLayoutEffect, useMemo } from "react";
import { type BufferGeometry, NoBlending, NormalBlending } from "three";
import type { Plane } from "../../../mesh/section.ts";
import type { Pickable } from "../viewport/pointer.ts";
import { studioMaterial } from "./studioMaterial.ts";

/** Frees what three.js holds on the graphics card once `resource` is replaced or unmounted. */
export function useDisposed<Resource extends { dispose: () => void }>(resource: Resource): Resource {
  useEffect(() => () => resource.dispose(), [resource]);
  return resource;
}

/** Asks for a draw after every render of the caller. */
export function useRedraw(): void {
  const invalidate = useThree((state) => state.invalidate);
  useLayoutEffect(() => invalidate());
}

export interface Finish {
  /** Under 1 it is drawn as glass. */
  opacity?: number;
  /** How dark element edges are, from 0 to 1. */
  edges?: number;
  /** Nothing beyond this plane is drawn. */
  cut?: Plane;
  /** Drawn as if this much further away, so that a surface that coincides with it wins. */
  setBack?: number;
  /** Shows through whatever is in front of it. */
  onTop?: boolean;
}

export function Faces(props: Finish & Pickable & { geometry: BufferGeometry }): ReactElement {
  const { geometry, opacity = 1, edges = 0, cut, setBack = 0, onTop = false, pickable, faceOf } = props;
  const material = useDisposed(useMemo(studioMaterial, []));
  const pixelRatio = useThree((state) => state.viewport.dpr);
  useLayoutEffect(() => {
    const { uniforms } = material;
    uniforms.opacity.value = opacity;
    uniforms.edgeStrength.value = edges;
    uniforms.pixelRatio.value = pixelRatio;
    uniforms.setBack.value = setBack;
    uniforms.cut.value.fromArray(cut ? [...cut.normal, -cut.offset] : [0, 0, 0, 0]);
    // Opaque with no blending, three.js gives solid and glass one program: none is compiled in the middle of a run.
    material.blending = opacity < 1 ? NormalBlending : NoBlending;
    material.transparent = opacity < 1;
    material.depthWrite = opacity === 1;
    material.depthTest = !onTop;
  });
  useRedraw();
  return <mesh geometry={geometry} material={material} frustumCulled={false} userData={{ pickable, faceOf }} />;
}
