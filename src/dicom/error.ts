/** The bytes are not a sound DICOM object. The message names tags and causes, never values, so it may be logged. */
export class DicomError extends Error {
  override name = 'DicomError';
}

/** The content is not DICOM at all, such as the viewer on a CD. */
export class NotDicomError extends DicomError {
  override name = 'NotDicomError';
}
