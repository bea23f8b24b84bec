import { Canvas, type RootState, useThree } from "@react-three/fiber";
import { type ReactElement, type ReactNode, useLayoutEffect, useState } from "react";
import { Matrix4, type OrthographicCamera, Vector3 } from "three";
import { add, scale } from "../../../geometry/vec3.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { Callout } from "../../kit/controls/containers.tsx";
import { axesOf, type CameraRig } from "./cameraRig.ts";

/** Scene sizes from the camera to its target: enough to keep everything in front of it. */
const STAND_OFF = 4;

function RigCamera({ rig, middle }: Pick<SceneCanvasProps, "rig" | "middle">): null {
  const camera = useThree((state) => state.camera) as OrthographicCamera;
  const { width, height } = useThree((state) => state.size);
  const invalidate = useThree((state) => state.invalidate);
  useLayoutEffect(() => {
    const follow = (): void => {
      const pose = rig.pose.getState();
      const { right, up, towardsEye } = axesOf(pose);
      const half = pose.span / 2;
      const perPixel = pose.span / height;
      const away = STAND_OFF * rig.sceneSize;
      Object.assign(camera, { left: -middle * perPixel, right: (width - middle) * perPixel, top: half, bottom: -half });
      Object.assign(camera, { near: 0, far: 2 * away });
      camera.position.set(...add(pose.target, scale(towardsEye, away)));
      camera.setRotationFromMatrix(
        new Matrix4().makeBasis(new Vector3(...right), new Vector3(...up), new Vector3(...towardsEye)),
      );
      camera.updateProjectionMatrix();
      camera.updateMatrixWorld();
      invalidate();
    };
    follow();
    return rig.pose.subscribe(follow);
  }, [rig, camera, middle, width, height, invalidate]);
  return null;
}

let webglWorks: boolean | undefined;

export function hasWebGL(): boolean {
  if (webglWorks === undefined) {
    const context = document.createElement("canvas").getContext("webgl2");
    webglWorks = context !== null;
    context?.getExtension("WEBGL_lose_context")?.loseContext();
  }
  return webglWorks;
}

interface SceneCanvasProps {
  rig: CameraRig;
  /** Pixels from the left edge to where the camera's target shows. */
  middle: number;
  onReady?: (state: RootState) => void;
  children: ReactNode;
}

const CAMERA = { manual: true };

/** Draws on demand, and says so in words when it cannot draw. */
export function SceneCanvas({ rig, middle, onReady, children }: SceneCanvasProps): ReactElement {
  const [lost, setLost] = useState(false);
  const [attempt, setAttempt] = useState(0);
  const created = (state: RootState): void => {
    const canvas = state.gl.domElement;
    // A canvas that has left the page loses its context on purpose.
    canvas.addEventListener("webglcontextlost", () => canvas.isConnected && setLost(true));
    canvas.addEventListener("webglcontextrestored", () => {
      setLost(false);
      state.invalidate();
    });
    onReady?.(state);
  };
  const restart = (): void => {
    setAttempt(attempt + 1);
    setLost(false);
  };
  if (!hasWebGL()) {
    return (
      <div className="viewport-message" role="status">
        <Callout tone="info">
          <strong>This browser cannot draw in 3D.</strong>
          Morphing, repair and export still work. To see the mesh, turn on hardware acceleration or use a browser with
          WebGL 2.
        </Callout>
      </div>
    );
  }
  return (
    <>
      <Canvas key={attempt} frameloop="demand" orthographic flat camera={CAMERA} dpr={[1, 2]} onCreated={created}>
        <RigCamera rig={rig} middle={middle} />
        {children}
      </Canvas>
      {lost && (
        <div className="viewport-message" role="alert">
          <Callout tone="warn">
            <strong>The graphics card dropped the 3D view.</strong>
            Your work is safe.
            <Button onClick={restart}>Restart the view</Button>
          </Callout>
        </div>
      )}
    </>
  );
}
