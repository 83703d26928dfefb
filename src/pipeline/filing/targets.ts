import { initialsOf } from '../../scase/initials.js';
import { baseLabel, freeLabel } from '../../scase/labels.js';
import { caseId, casePath } from '../../scase/names.js';
import type { Identity, Placement, SeriesClass } from '../../scase/types.js';
import type { CaseRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { nextCaseNumber, takenLabels } from '../../store/tree/survey.js';
import type { FiledCopy } from './filed-copies.js';

/** A CT folder to be written. */
export interface Target {
  scase: CaseRow;
  label: string;
  seriesClass: SeriesClass;
  /** The folder that it takes the place of, in a merge. */
  copy: FiledCopy | null;
}

/** Gives each placement its case and a free label. A number is used up only once the filing is committed. */
export async function targetsFor(
  store: Store,
  placements: Placement[],
  patient: Identity,
  header: { patient: { name: string } },
): Promise<Target[]> {
  const targets: Target[] = [];
  let opened = 0;
  for (const { caseId: id, group, side, seriesClass } of placements) {
    let scase = id === null ? undefined : store.cases.get(id);
    if (scase) {
      const { issuer, birthDate, sex } = patient;
      scase = {
        ...scase,
        issuer: scase.issuer || issuer,
        birthDate: scase.birthDate || birthDate,
        sex: scase.sex || sex,
      };
    } else {
      const number = (await nextCaseNumber(store, group)) + opened++;
      const named = { ...patient, id: caseId(group, number) };
      scase = { ...named, group, number, side, path: casePath(named), initials: initialsOf(header.patient.name) };
    }
    targets.push({ scase, seriesClass, label: freeLabel(seriesClass, await takenLabels(store, scase)), copy: null });
  }
  return targets;
}

/** A filed series keeps its label, 21 or 31 too, while its class stays the same. */
export async function mergeTarget(store: Store, copy: FiledCopy, seriesClass: SeriesClass): Promise<Target> {
  const { scase, row } = copy;
  const same = baseLabel(seriesClass) === baseLabel(row.seriesClass);
  return {
    scase,
    seriesClass,
    copy,
    label: same ? row.label : freeLabel(seriesClass, await takenLabels(store, scase)),
  };
}
