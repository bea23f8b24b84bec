import { type ReactElement, useMemo } from "react";
import { ConeGeometry, InstancedMesh, MeshBasicMaterial, Object3D, Vector3 } from "three";
import { COLOURS, css } from "./colours.ts";
import { useDisposed } from "./Faces.tsx";
import { Lines } from "./Lines.tsx";

interface ArrowsProps {
  /** 6 per arrow: its tail, then its tip. */
  segments: ArrayLike<number>;
  /** A short arrow's head is shorter still. */
  headLength: number;
}

const ALONG = new Vector3(0, 1, 0);

export function Arrows({ segments, headLength }: ArrowsProps): ReactElement {
  const cone = useDisposed(useMemo(() => new ConeGeometry(0.4, 1, 10).translate(0, -0.5, 0), []));
  const material = useDisposed(
    useMemo(() => new MeshBasicMaterial({ color: css(COLOURS.arrow), depthTest: false, transparent: true }), []),
  );
  const heads = useDisposed(
    useMemo(() => {
      const instances = new InstancedMesh(cone, material, segments.length / 6);
      const head = new Object3D();
      for (let i = 0; i < instances.count; i++) {
        head.position.fromArray(segments, 6 * i + 3);
        const step = new Vector3()
          .fromArray(segments, 6 * i)
          .negate()
          .add(head.position);
        head.scale.setScalar(Math.min(headLength, 0.7 * step.length()));
        head.quaternion.setFromUnitVectors(ALONG, step.normalize());
        head.updateMatrix();
        instances.setMatrixAt(i, head.matrix);
      }
      return instances;
    }, [cone, material, segments, headLength]),
  );
  return (
    <>
      <Lines segments={segments} colour={COLOURS.arrow} onTop />
      <primitive object={heads} frustumCulled={false} renderOrder={2} />
    </>
  );
}
