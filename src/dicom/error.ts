/** The bytes are not a sound DICOM object. The message names tags and causes, never values, so it may be logged. */
export class DicomError extends Error {
  override name = 'DicomError';
}
