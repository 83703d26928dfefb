import { csvOf, type CsvRow } from '../csv.js';
import type { CaseRow, SeriesRow } from '../index/cases.js';
import type { Store } from '../store.js';
import { fillInDecisions } from '../tree/decisions.js';
import { editBookFile } from './book-file.js';
import { INVENTORY_PATH } from './rows.js';

const rounded = (mm: number | null): number | null => mm && Number(mm.toFixed(6));

const COLUMNS: Record<string, (series: SeriesRow, scase: CaseRow) => CsvRow[number]> = {
  SCase_ID: ({ caseId }) => caseId,
  CT_folder: ({ folder }) => folder,
  label: ({ label }) => label,
  shoulder_side: (_, { side }) => side.charAt(0).toUpperCase(),
  anatomy: ({ seriesClass }) => seriesClass?.anatomy ?? null,
  kernel_class: ({ seriesClass }) => seriesClass?.kernel ?? null,
  stage: ({ seriesClass }) => seriesClass?.stage ?? null,
  phantoms: ({ seriesClass }) => seriesClass && (seriesClass.phantoms ? 'yes' : 'no'),
  manufacturer: ({ scan }) => scan.manufacturer,
  model: ({ scan }) => scan.model,
  kernel: ({ scan }) => scan.kernel,
  kV: ({ scan }) => scan.kvp,
  pixel_spacing_mm: ({ scan }) => rounded(scan.pixelSpacing),
  slice_thickness_mm: ({ scan }) => rounded(scan.sliceThickness),
  slice_step_mm: ({ scan }) => rounded(scan.stepMm),
  slices: ({ slices }) => slices,
  study_date: ({ scan }) => scan.studyDate,
  acquisition_date: ({ scan }) => scan.acquisitionDate,
  adopted: ({ adopted }) => (adopted ? 'yes' : 'no'),
  filedAt: ({ decision }) => decision?.filedAt ?? null,
  decidedBy: ({ decision }) => decision?.decidedBy ?? null,
  checkedBy: ({ decision }) => decision?.checkedBy ?? null,
};

/** One row per CT folder, by case and then in filing order. */
export async function writeInventory({ cases, dataDir }: Store): Promise<void> {
  await fillInDecisions({ cases, dataDir });
  return editBookFile(dataDir, INVENTORY_PATH, () => {
    const byCase = new Map(cases.all().map((scase) => [scase.id, { scase, rows: [] as CsvRow[] }]));
    const columns = Object.values(COLUMNS);
    for (const series of cases.allSeries()) {
      const of = byCase.get(series.caseId);
      of?.rows.push(columns.map((column) => column(series, of.scase)));
    }
    return Buffer.from(csvOf([Object.keys(COLUMNS), ...[...byCase.values()].flatMap(({ rows }) => rows)]));
  });
}
