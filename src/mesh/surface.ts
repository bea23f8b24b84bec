/** A triangle surface, or a point cloud if it has no triangles. */
export interface Surface {
  /** The file it came from, for messages. */
  name: string;
  /** 3 per vertex. */
  positions: Float64Array;
  /** 3 vertex indices per triangle. */
  triangles: Uint32Array;
  /** Known to show only part of the anatomy, as when a scan cuts a label off. */
  partial?: boolean;
  /** If it was made of a label map: the labels, by name where they have one. */
  segments?: string[];
  /** What reading it did or noticed, a sentence each. Every report on it repeats them. */
  notes?: string[];
}

/** Named points. */
export interface Landmarks {
  /** The file they came from, for messages. */
  name: string;
  names: string[];
  /** 3 per landmark. */
  positions: Float64Array;
  /** What reading it did or noticed, a sentence each. Every report on it repeats them. */
  notes?: string[];
}
