// Flags and routes take the same words for a side or a group as the cells of a list do.
export { groupIn, sideIn } from '../../scase/cells.js';
export type { Group, Side } from '../../scase/types.js';
