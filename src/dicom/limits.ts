export const MIB = 2 ** 20;

/** Structured reports, the deepest real objects, nest about ten deep. */
export const MAX_SEQUENCE_DEPTH = 64;

/** What one header may take in memory. An Enhanced CT of 5,000 frames takes about a quarter of it. */
export const MAX_HEADER_BYTES = 256 * MIB;

/** A longer value (a document, a waveform, a vendor's raw data) is checked for length and left out of the dataset. */
export const MAX_VALUE_BYTES = MIB;

export const MAX_INFLATED_BYTES = 2048 * MIB;

/** Rows or columns. CT reaches 2,048 and stitched radiographs about 12,000. */
export const MAX_IMAGE_SIDE = 16_384;

/** One frame, compressed or decoded. */
export const MAX_FRAME_BYTES = 512 * MIB;

/** Zeros after the last element, or stray bytes after the pixels, from writers that fill whole blocks. */
export const MAX_PADDING_BYTES = MIB;

/** A stack's width, height or length. A whole body is about 2,000 mm. */
export const MAX_EXTENT_MM = 5000;

/** The finest clinical CT has pixels of about 0.05 mm. */
export const MIN_PIXEL_MM = 0.005;
