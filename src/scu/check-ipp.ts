/** The message never repeats the IPP, so it may be logged. */
export class BadIppError extends Error {
  override name = 'BadIppError';
}

const MAX_PATIENT_ID_LENGTH = 64;

/** Refuses an IPP that an archive would read as "many patients", or could not read. Returns it trimmed. */
export function checkIpp(ipp: string): string {
  const trimmed = ipp.trim();
  const refuse = (fault: string): never => {
    throw new BadIppError(`The IPP ${fault}. Give one patient's exact IPP.`);
  };
  if (trimmed === '') refuse('is blank, which would match every patient');
  if (/[*?\\]/.test(trimmed)) refuse('holds *, ? or \\, which would match other patients');
  if (/\p{Cc}/u.test(trimmed)) refuse('holds a tab, a line break or another control character');
  if (trimmed.length > MAX_PATIENT_ID_LENGTH) refuse(`is longer than ${MAX_PATIENT_ID_LENGTH} characters`);
  return trimmed;
}
