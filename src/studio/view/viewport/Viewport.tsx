import type { RootState } from "@react-three/fiber";
import { Box as BoxIcon, Camera, Scan } from "lucide-react";
import { type ReactElement, type ReactNode, useCallback, useEffect, useLayoutEffect, useRef, useState } from "react";
import type { Box } from "../../../geometry/points.ts";
import { Button, IconButton } from "../../kit/controls/Button.tsx";
import { Popover } from "../../kit/controls/containers.tsx";
import { type CameraRig, STANDARD_VIEWS } from "./cameraRig.ts";
import { OrientationMarker, ScaleBar } from "./markers.tsx";
import { savePicture } from "./picture.ts";
import { bindPointer, type Hit, pickAt, type ScreenPoint, type Tool } from "./pointer.ts";
import { SceneCanvas } from "./SceneCanvas.tsx";
import { ViewContext } from "./viewContext.ts";
import "./viewport.css";

interface ViewportProps {
  /** Names the view for screen readers. */
  label: string;
  rig: CameraRig;
  /** The camera goes to this box whenever it changes. */
  home: Box;
  /** The unit of lengths in the scene. Without it there is no scale bar. */
  unit?: string;
  tool?: Tool;
  /** More buttons for the toolbar. */
  toolbar?: ReactNode;
  /** HTML over the picture: pins, cards. It may call `useView`. */
  overlay?: ReactNode;
  /** Cards down the right-hand side. The model is framed in what they leave free. */
  aside?: ReactNode;
  /** The three.js scene. */
  children: ReactNode;
}

const KEYS = "Arrow keys turn it, Shift and arrows move it, plus and minus zoom, Enter clicks its middle.";

export function Viewport(props: ViewportProps): ReactElement {
  const { label, rig, home, unit, tool, toolbar, overlay, aside, children } = props;
  const free = useRef<HTMLDivElement>(null);
  const surface = useRef<HTMLDivElement>(null);
  const three = useRef<RootState>(undefined);
  const latestTool = useRef(tool);
  const [size, setSize] = useState({ width: 1, height: 1 });

  const pick = useCallback((at: ScreenPoint): Hit | undefined => {
    if (!three.current || !surface.current) return undefined;
    return pickAt(three.current.scene, three.current.camera, surface.current.getBoundingClientRect(), at);
  }, []);

  useLayoutEffect(() => {
    const element = free.current as HTMLDivElement;
    const measure = (): void => {
      const width = element.clientWidth || 1;
      const height = element.clientHeight || 1;
      rig.resize(width, height);
      setSize({ width, height });
    };
    const observer = new ResizeObserver(measure);
    const listening = new AbortController();
    measure();
    observer.observe(element);
    bindPointer(surface.current as HTMLDivElement, element, rig, () => latestTool.current, pick, listening.signal);
    return () => {
      observer.disconnect();
      listening.abort();
    };
  }, [rig, pick]);
  useLayoutEffect(() => rig.setHome(home), [rig, home]);
  useEffect(() => {
    latestTool.current = tool;
  });

  return (
    <ViewContext value={{ rig, pick, ...size }}>
      <div className="viewport" data-aside={aside !== undefined}>
        <SceneCanvas
          rig={rig}
          middle={size.width / 2}
          onReady={(state) => {
            three.current = state;
          }}
        >
          {children}
        </SceneCanvas>
        <div
          ref={surface}
          className="viewport-surface"
          role="application"
          aria-label={`${label}. ${KEYS}`}
          data-paints={(tool?.stroke ?? tool?.grab) !== undefined}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the keys that move the camera need somewhere to land
          tabIndex={0}
        />
        <div ref={free} className="viewport-free" />
        <div className="viewport-corner">
          <OrientationMarker />
          {unit && <ScaleBar unit={unit} />}
        </div>
        <div className="viewport-toolbar card">
          <Popover title="Views" icon={BoxIcon}>
            <div className="standard-views">
              {Object.entries(STANDARD_VIEWS).map(([name, bearing]) => (
                <Button key={name} onClick={() => rig.fit(bearing)}>
                  {name}
                </Button>
              ))}
            </div>
            <p className="hint">Drag to turn, Shift-drag to move, scroll to zoom.</p>
          </Popover>
          {toolbar}
          <IconButton icon={Scan} label="Fit to view" onClick={() => rig.fit()} />
          <IconButton
            icon={Camera}
            label="Save a picture"
            onClick={() => three.current && savePicture(three.current)}
          />
        </div>
        {aside && <div className="viewport-aside">{aside}</div>}
        {overlay}
      </div>
    </ViewContext>
  );
}
