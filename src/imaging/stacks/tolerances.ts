/** Slices no further apart than this along the normal are at the same position. */
export const SAME_POSITION_MM = 0.05;
/** Some scanners round positions to 0.1 mm, so that a step of 0.625 mm reads 0.6 or 0.7. */
export const ROUNDING_MM = 0.11;
/** Rounding may never explain more than this share of a step, or it would hide gaps between very thin slices. */
export const ROUNDING_SHARE = 0.55;
/** Steps that differ by this share are equal. */
export const STEP_SHARE = 0.02;
/** A step this many times its neighbours is a gap. */
export const GAP_RATIO = 1.5;
/** A new step has lasted once it has been taken this many times in a row. */
export const LASTING_STEPS = 5;
/** A move within the image plane, from one slice to the next, that tilt does not explain. */
export const SIDEWAYS_MM = 1;
/** On each direction cosine: about a tenth of a degree. */
export const ORIENTATION_TOLERANCE = 0.002;
export const PIXEL_SPACING_MM = 0.001;
/** Up to this many slices over positions already covered are a fault, not a pass of their own. */
export const FEW_SLICES = 5;
/** A series that falls into more overlapping pieces than this is numbered at random, not made of passes. */
export const MAX_PASSES = 64;
/** This many views of a few images each are the frames of one rotation. */
export const ROTATION_VIEWS = 4;
export const MAX_DEGREES_FROM_AXIAL = 35;
