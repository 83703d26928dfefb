/** Names an error of our own for a warning. Its message is left out, because it may quote a value or a path. */
export function faultName(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown error';
  return (error as NodeJS.ErrnoException).code ?? error.name;
}
