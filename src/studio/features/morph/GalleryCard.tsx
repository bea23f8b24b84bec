import type { ReactElement, ReactNode } from "react";
import type { Vec3 } from "../../../geometry/vec3.ts";
import { COLOURS, css } from "../../view/drawing/colours.ts";
import type { Thumbnail } from "./atlasThumbnail.ts";

interface GalleryCardProps {
  name: string;
  thumbnail: Thumbnail | undefined;
  isBusy?: boolean;
  onChoose: () => void;
  /** What it has besides its sets. */
  children?: ReactNode;
}

/** A deck may have hundreds of sets. */
const MOST_SETS = 10;

export function GalleryCard({ name, thumbnail, isBusy, onChoose, children }: GalleryCardProps): ReactElement {
  return (
    <button type="button" className="gallery-card well stack tight" onClick={onChoose}>
      <svg viewBox="-50 -50 100 100" aria-hidden>
        {thumbnail?.layers.map(({ path, light }) => (
          <path
            key={path}
            d={path}
            fill={css(COLOURS.atlas.map((channel) => Math.round(channel * (0.6 + 0.5 * light))) as Vec3)}
          />
        ))}
      </svg>
      <strong className="row">
        {name}
        {(isBusy || !thumbnail) && <span className="spinner" />}
      </strong>
      <span className="hint">{thumbnail?.sets.slice(0, MOST_SETS).join(", ").toLowerCase()}</span>
      {children && <span className="hint">{children}</span>}
    </button>
  );
}
