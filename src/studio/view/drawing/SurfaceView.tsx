import { type FunctionComponent, memo, type ReactElement, useLayoutEffect, useMemo } from "react";
import { BufferAttribute, BufferGeometry } from "three";
import { measureTriangles } from "../../../geometry/triangles.ts";
import type { Surface } from "../../../mesh/surface.ts";
import { COLOURS, type Colour } from "./colours.ts";
import { Faces, type Finish, useDisposed, useRedraw } from "./Faces.tsx";
import { useAfterwards } from "./useAfterwards.ts";
import { useDetail } from "./useDetail.ts";

interface SurfaceViewProps extends Finish {
  surface: Surface;
  colour?: Colour;
  /** Per vertex, 1 where it has been painted. */
  painted?: Uint8Array;
  pickable?: boolean;
  /** Per triangle, what a hit on it gives as its `face`. */
  faceOf?: Uint32Array;
}

/** Several times as fast as three's own, which matters on a scan of a million triangles. The shader normalises them. */
function vertexNormals({ positions, triangles }: Surface): Float32Array {
  const ofTriangles = measureTriangles(positions, triangles).normals;
  const normals = new Float32Array(positions.length);
  for (let i = 0; i < triangles.length; i++) {
    const from = i - (i % 3);
    for (let axis = 0; axis < 3; axis++) normals[3 * triangles[i] + axis] += ofTriangles[from + axis];
  }
  return normals;
}

function geometryOf(surface: Surface): BufferGeometry {
  const { positions, triangles } = surface;
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(new Float32Array(positions), 3))
    .setAttribute("colour", new BufferAttribute(new Uint8Array(positions.length), 3, true));
  if (triangles.length === 0) return geometry.setAttribute("color", geometry.attributes.colour);
  return geometry
    .setIndex(new BufferAttribute(triangles, 1))
    .setAttribute("normal", new BufferAttribute(vertexNormals(surface), 3));
}

function DrawnSurface({ surface: latest, colour, painted, ...finish }: SurfaceViewProps): ReactElement {
  // The last surface stays until the new one has been prepared, in a task of its own.
  const surface = useDetail(useAfterwards(latest), !!(painted || finish.pickable));
  const isCloud = surface.triangles.length === 0;
  const base = colour ?? (isCloud || (finish.opacity ?? 1) < 1 ? COLOURS.patientGhost : COLOURS.patient);
  const geometry = useDisposed(useMemo(() => geometryOf(surface), [surface]));
  useLayoutEffect(() => {
    const { array } = geometry.attributes.colour;
    for (let vertex = 0; 3 * vertex < array.length; vertex++) {
      const shade = painted?.[vertex] ? COLOURS.painted : base;
      for (let channel = 0; channel < 3; channel++) array[3 * vertex + channel] = shade[channel];
    }
    geometry.attributes.colour.needsUpdate = true;
  }, [geometry, base, painted]);
  useRedraw();
  if (!isCloud) return <Faces geometry={geometry} {...finish} />;
  return (
    <points geometry={geometry} frustumCulled={false} userData={{ pickable: finish.pickable }}>
      <pointsMaterial vertexColors size={3.5} sizeAttenuation={false} />
    </points>
  );
}

/** A smooth surface, or dots if it is a point cloud. Each render asks for a draw, so it renders only on a change. */
export const SurfaceView: FunctionComponent<SurfaceViewProps> = memo(DrawnSurface);

/** A patient may be several surfaces, one for each label. */
export function SurfaceViews(
  props: Omit<SurfaceViewProps, "surface"> & { surfaces: readonly Surface[] },
): ReactElement[] {
  const { surfaces, ...shared } = props;
  // biome-ignore lint/suspicious/noArrayIndexKey: two labels may come from one file, and a view holds no state
  return surfaces.map((surface, index) => <SurfaceView key={index} surface={surface} {...shared} />);
}
