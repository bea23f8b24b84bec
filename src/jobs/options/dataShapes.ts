// The outlines of the data that options hold. What the numbers say is for the job to judge, which can name the file.
import * as v from "valibot";

export const numberList = v.custom<ArrayLike<number>>((list) => Array.isArray(list) || ArrayBuffer.isView(list));

export const surfaceShape = v.looseObject({ positions: numberList, triangles: numberList });
export const landmarksShape = v.pipe(
  v.looseObject({ names: v.array(v.string()), positions: numberList }),
  v.check(({ names, positions }) => positions.length === 3 * names.length),
);
export const meshShape = v.looseObject({ positions: numberList, types: numberList, connectivity: numberList });
export const affineShape = v.pipe(
  numberList,
  v.check((matrix) => matrix.length >= 12 && Array.from(matrix).every(Number.isFinite)),
);
