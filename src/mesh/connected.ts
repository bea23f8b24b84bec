/**
 * Whether all cells hang together by their vertices, which is far cheaper to learn than their pieces.
 * `startOf` gives where a cell's vertices begin in `cells`.
 */
export function isConnected(cells: Uint32Array, vertexCount: number, startOf: (cell: number) => number): boolean {
  const parent = new Int32Array(vertexCount).fill(-1);
  let pieces = 0;
  for (let cell = 0, at = 0; at < cells.length; cell++) {
    for (let root = -1, end = startOf(cell + 1); at < end; at++) {
      let vertex = cells[at];
      if (parent[vertex] < 0) {
        parent[vertex] = vertex;
        pieces++;
      }
      while (parent[vertex] !== vertex) {
        parent[vertex] = parent[parent[vertex]];
        vertex = parent[vertex];
      }
      if (root < 0) root = vertex;
      else if (vertex !== root) {
        parent[Math.max(vertex, root)] = Math.min(vertex, root);
        root = Math.min(vertex, root);
        pieces--;
      }
    }
  }
  return pieces === 1;
}
