// The Hounsfield values that several searches share.

export const AIR_HU = -1000;
/** Lung is above this, and the air of the room below it. */
export const DARKEST_LUNG_HU = -920;
/** Fat is above this, lung and air below. */
export const TISSUE_HU = -300;
/** The blade of a scapula, thinned by partial volume, still reaches this; muscle with contrast does not. */
export const BONE_HU = 150;
