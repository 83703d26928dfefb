import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import type { Writing } from '../../pipeline/context.js';
import { filedCopyOf } from '../../pipeline/filing/filed-copies.js';
import { isOtherNameThanCase } from '../../pipeline/judge/other-name.js';
import { hasCause, type Cause } from '../../scase/causes.js';
import { sameIpp } from '../../scase/ipp.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import type { Kept } from '../../store/originals.js';

/** A series under one patient number. */
export type Owned = SeriesKey & { ipp: string; causes?: Cause[] | null };

/** Whether a removal leaves its patient with no case. */
export const takesLastCase = ({ store }: Writing, { scase, row }: Pick<Scope, 'scase' | 'row'>): boolean =>
  !row && store.cases.ofPatient(scase.ipp).length === 1;

/** The case or CT folder that is removed, as the UIDs and patient numbers of originals name it. */
export class Scope {
  readonly rows: SeriesRow[];
  /** The numbers under which its series came, where people have corrected the case's since. */
  private formerIpps: string[] = [];
  /** `stack` of the series.json of each other version or stack of its series that stays filed. */
  private otherStacks: string[] = [];

  constructor(
    private readonly context: Writing,
    readonly scase: CaseRow,
    readonly row: SeriesRow | null,
  ) {
    this.rows = row ? [row] : context.store.cases.seriesOfCase(scase.id);
  }

  /** A CT folder's series.json names its kept originals. Without that file, their UIDs have to do. */
  async learnFrom(decisions: Kept[]): Promise<void> {
    const { store } = this.context;
    const namesOf = async (rows: SeriesRow[]): Promise<string[]> =>
      (await Promise.all(rows.map((row) => filedCopyOf(store, row).catch(() => null)))).flatMap(
        (copy) => copy?.file?.stack ?? [],
      );
    const own = await namesOf(this.rows);
    const related = this.rows.flatMap(({ seriesUid }) => (seriesUid ? store.cases.seriesWithUid(seriesUid) : []));
    this.otherStacks = (await namesOf(related)).filter((name) => !own.includes(name));
    const isOwn = ({ filedStack, entry }: Kept): boolean =>
      own.includes(filedStack ?? '') || (!!this.rowOf(entry) && this.hasStudy(entry) && !this.isFiledElsewhere(entry));
    this.formerIpps = decisions.filter((kept) => kept.filedStack !== null && isOwn(kept)).map(({ entry }) => entry.ipp);
  }

  isOfAnotherStack({ filedStack }: Kept): boolean {
    return this.otherStacks.includes(filedStack ?? '');
  }

  rowOf({ seriesUid }: SeriesKey): SeriesRow | undefined {
    const uid = remapUid(this.context.tree.key, seriesUid);
    return this.rows.find((row) => row.seriesUid === uid);
  }

  isOfPatient(series: Owned): boolean {
    if (sameIpp(series.ipp, this.scase.ipp)) return true;
    return this.hasStudy(series) && this.formerIpps.some((ipp) => sameIpp(ipp, series.ipp));
  }

  /** Whether it has images of what is removed. Some scanners give one series UID to every patient, so that is too little. */
  touches(series: Owned): boolean {
    if (!this.rowOf(series)) return !this.row && this.hasStudy(series);
    return this.isOfPatient(series) || this.hasStudy(series) || hasCause(series.causes ?? [], 'other-case');
  }

  /** All of the patient's where no case is left; else the studies, or the series, that are removed. */
  covers(series: Owned): boolean {
    if (!this.isOfPatient(series)) return false;
    return this.touches(series) || takesLastCase(this.context, this);
  }

  /** Whether an original of another study gives its patient another name than the case has. */
  async isOtherwiseNamed(series: Owned, original: string): Promise<boolean> {
    const file = this.touches(series) ? null : await readDicom(original).catch(() => null);
    if (!file) return false;
    const { store, tree } = this.context;
    return isOtherNameThanCase(store.cases, tree.key, headerOf(file).patient.name, this.scase);
  }

  /** Whether the series is in a CT folder that stays, under its own patient number. */
  isFiledElsewhere({ seriesUid, ipp }: Owned): boolean {
    const { store, tree } = this.context;
    return this.staysAmong(store.cases.seriesWithUid(remapUid(tree.key, seriesUid)), ipp);
  }

  /** Whether a CT folder that stays has a claim on what waits of this series. */
  isShared(series: Owned): boolean {
    const { store, tree } = this.context;
    if (this.row) return this.isFiledElsewhere(series);
    return this.staysAmong(store.cases.seriesOfStudy(remapUid(tree.key, series.studyUid)), series.ipp);
  }

  private hasStudy({ studyUid }: SeriesKey): boolean {
    const uid = remapUid(this.context.tree.key, studyUid);
    return this.rows.some((row) => row.studyUid === uid);
  }

  private staysAmong(rows: SeriesRow[], ipp: string): boolean {
    const { cases } = this.context.store;
    return rows.some((row) => !this.rows.some(({ id }) => id === row.id) && sameIpp(cases.of(row).ipp, ipp));
  }
}
