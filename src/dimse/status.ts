/** DIMSE status codes (PS3.7 annex C, PS3.4 B.2.3 and C.4). */
export const Status = {
  Success: 0x0000,
  ProcessingFailure: 0x0110,
  SopClassNotSupported: 0x0122,
  NotAuthorized: 0x0124,
  UnrecognizedOperation: 0x0211,
  OutOfResources: 0xa700,
  UnableToCalculateMatches: 0xa701,
  UnableToPerformSubOperations: 0xa702,
  MoveDestinationUnknown: 0xa801,
  DoesNotMatchSopClass: 0xa900,
  SubOperationsFailed: 0xb000,
  CannotUnderstand: 0xc000,
  Cancel: 0xfe00,
  Pending: 0xff00,
  PendingWithUnsupportedKeys: 0xff01,
} as const;

export function isPending(status: number): boolean {
  return status === Status.Pending || status === Status.PendingWithUnsupportedKeys;
}

/** As conformance statements write it: A700. */
export function formatStatus(status: number): string {
  return status.toString(16).toUpperCase().padStart(4, '0');
}
