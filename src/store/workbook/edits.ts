/** What the workbook and the inventory have yet to be told. These are stored in the index. */
export type WorkbookEdit =
  /** Adds the case's row if it has none, and fills its empty cells. */
  | { kind: 'filed'; caseId: string }
  /** An operator changed the side, which overwrites the cell. */
  | { kind: 'side'; caseId: string }
  /** `ipp` tells the case's row from another patient's under the same ID. */
  | { kind: 'removed'; caseId: string; ipp?: string }
  /** Every other entry implies this one. */
  | { kind: 'inventory' };
