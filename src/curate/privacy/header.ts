// What one filed file's attributes still say of a person.
import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { elementsOf, formatTag, text, texts, type Dataset, type Element, type Tag } from '../../dicom/dataset.js';
import { keywordOf } from '../../dicom/dcmjs.js';
import { vrOf } from '../../dicom/dictionary.js';
import { usesSpareBits } from '../../dicom/pixels.js';
import type { DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { PREAMBLE_LENGTH } from '../../dicom/vr.js';
import { hasLabStamp } from '../../pipeline/anonymise/anonymise.js';
import { isOwnMeaning } from '../../pipeline/anonymise/codes.js';
import { droppedFrom } from '../../pipeline/anonymise/dropped.js';
import { identifiersOf } from '../../pipeline/anonymise/identifiers.js';
import { LAB_KEEP_LIST } from '../../pipeline/anonymise/keep-list.js';
import { isFolderOf, type Named } from '../../scase/names.js';
import type { LeakKind, Sign } from './leak.js';

/** The date, the time, and the date in another calendar. */
const BIRTH = [0x00100030, 0x00100032, 0x00100033];
const ICON = 0x00880200;
/** An encapsulated document, and the padding after the pixels. */
const CARRIERS = [0x00420011, 0xfffcfffc];
const WORD_IN_BYTES = /[A-Za-z]{4}/;
/** A code, its scheme and the time zone are no words, and the method is the de-identifying tool's own text. */
const NO_PROSE = [0x00080100, 0x00080102, 0x00080103, 0x00080201, Tags.DeidentificationMethod];
const PROSE = /^(SH|LO|ST|LT|UT|UC|UR)$/;
/** What follows the IPP in the tree's own PatientName: initials and kernel. */
const LAB_NAME = /^[PN]\d+[_-]([^^]*?)(?:[_^][A-Z]{0,3})?(?:[_-](?:bone|soft))?\^*$/;
/** Many scanners number the studies of each patient from 1. */
const COUNTER = /^\d{1,2}$/;
const NOBODY = /^(anonym(ous|i[sz]ed|e)?|[\s^])*$/i;

const isPrivate = (tag: Tag): boolean => (tag >>> 16) % 2 === 1;
/** Curves are the overlays of older files. */
const isOverlay = (tag: Tag): boolean => [0x50, 0x60].includes(tag >>> 24);
const groupOf = (tag: Tag): string => `group ${formatTag(tag).slice(1, 5)}`;

const valuesOf = (tag: Tag, element: Element): string[] => texts(new Map([[tag, element]]), tag).filter(Boolean);

const hasWord = (bytes: Uint8Array): boolean => WORD_IN_BYTES.test(Buffer.from(bytes).toString('latin1'));

const preambleOf = ({ path }: DicomFile): Promise<Buffer> =>
  buffer(createReadStream(path, { end: PREAMBLE_LENGTH - 1 }));

function isLabName(name: string, scase: Named): boolean {
  const ipp = LAB_NAME.exec(name)?.[1];
  // A long IPP is cut short in it.
  return ipp !== undefined && (isFolderOf(scase, ipp) || scase.ipp.startsWith(ipp));
}

/** Reads the files of one case. The IPP and the initials are the tree's own, and no finding. */
export class HeaderCheck {
  private readonly unknown = new Map<string, boolean>();

  constructor(
    private readonly scase: Named,
    private readonly keepWords: string[],
  ) {}

  async signsIn(file: DicomFile): Promise<Sign[]> {
    const signs = [...elementsOf(file.meta), ...elementsOf(file.dataset)].flatMap(([tag, element]): Sign[] => {
      if (isPrivate(tag)) return [{ kind: 'private', what: groupOf(tag) }];
      if (isOverlay(tag)) return [{ kind: 'overlay', what: groupOf(tag) }];
      const kind = this.kindOf(tag, element, file);
      return kind ? [{ kind, what: keywordOf(tag) }] : [];
    });
    if (text(file.dataset, Tags.BurnedInAnnotation).toUpperCase() === 'YES')
      signs.push({ kind: 'drawn', what: 'BurnedInAnnotation is YES.' });
    if (await usesSpareBits(file)) signs.push({ kind: 'overlay', what: 'the unused bits of the pixels' });
    if (file.meta.size > 0 && hasWord(await preambleOf(file))) signs.push({ kind: 'free-text', what: 'the preamble' });
    const dropped = droppedFrom({ ...file, dataset: this.withoutLabName(file.dataset) }, this.keepWords);
    return [...signs, ...dropped.map(({ attribute }): Sign => ({ kind: 'free-text', what: attribute }))];
  }

  /** Its `bone` or `soft` would count as a name in the descriptions. */
  private withoutLabName(dataset: Dataset): Dataset {
    if (!isLabName(text(dataset, Tags.PatientName), this.scase)) return dataset;
    return new Map([...dataset].filter(([tag]) => tag !== Tags.PatientName));
  }

  private kindOf(tag: Tag, element: Element, file: DicomFile): LeakKind | null {
    if (tag === ICON) return element.value.length > 0 ? 'overlay' : null;
    if (element.value instanceof Uint8Array && (CARRIERS.includes(tag) || vrOf(tag) === 'UN'))
      return hasWord(element.value) ? 'free-text' : null;
    const values = valuesOf(tag, element);
    if (values.length === 0) return null;
    if (BIRTH.includes(tag)) return 'birth-date';
    if (tag === Tags.PatientAge) return /^(09[1-9]|1\d\d)Y|^\d+[DW]/.test(values[0]!) ? 'birth-date' : null;
    if (element.vr === 'PN')
      return values.every((name) => NOBODY.test(name) || isLabName(name, this.scase)) ? null : 'name';
    if (tag === Tags.PatientID) return values.every((id) => isFolderOf(this.scase, id)) ? null : 'identifier';
    if (tag === Tags.StudyID && values.every((id) => COUNTER.test(id))) return null;
    const { ids, places } = identifiersOf({ meta: new Map(), dataset: new Map([[tag, element]]) });
    if (ids.length + places.length > 0) return values.every((value) => NOBODY.test(value)) ? null : 'identifier';

    const isOurs =
      tag === Tags.CodeMeaning
        ? values.every(isOwnMeaning)
        : tag === Tags.DerivationDescription && hasLabStamp(file.dataset);
    const isElsewhere = LAB_KEEP_LIST.has(tag) && file.dataset.get(tag) === element;
    if (!PROSE.test(element.vr) || NO_PROSE.includes(tag) || file.meta.has(tag) || isOurs || isElsewhere) return null;
    return values.some((value) => this.hasUnknownWords(value, file)) ? 'free-text' : null;
  }

  /** `droppedFrom` reads only what the lab profile keeps, so other text is put to it as a description. */
  private hasUnknownWords(value: string, file: DicomFile): boolean {
    const dataset: Dataset = new Map([[Tags.SeriesDescription, { vr: 'LO', value: [value] }]]);
    const has = this.unknown.get(value) ?? droppedFrom({ ...file, dataset }, this.keepWords).length > 0;
    this.unknown.set(value, has);
    return has;
  }
}
