export interface Surface {
  /** x, y and z of each vertex, in patient millimetres. */
  positions: Float32Array;
  /** Three vertices for each triangle, anticlockwise from outside. */
  indices: Uint32Array;
}
