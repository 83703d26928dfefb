import type { Header } from '../../dicom/header.js';

/** What the inventory says of a CT folder. Missing text is '', a missing number null. */
export interface ScanFacts {
  manufacturer: string;
  model: string;
  kernel: string;
  kvp: number | null;
  pixelSpacing: number | null;
  sliceThickness: number | null;
  stepMm: number | null;
  studyDate: string;
  acquisitionDate: string;
}

/** `header` must be of a file in the tree, so that the facts say nothing that de-identification took out. */
export function scanFactsOf(header: Header, stepMm: number | null): ScanFacts {
  const { manufacturer, model, kernel, kvp, plane, sliceThickness, studyDate, acquisitionDate } = header;
  return {
    manufacturer,
    model,
    kernel: kernel.join('\\'),
    kvp,
    pixelSpacing: plane?.spacing[0] ?? null,
    sliceThickness,
    stepMm,
    studyDate,
    acquisitionDate,
  };
}
