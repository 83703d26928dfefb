import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { text, type Dataset, type Element, type Tag } from '../../src/dicom/dataset.js';
import { vrOf } from '../../src/dicom/dictionary.js';
import { readPixels } from '../../src/dicom/pixels.js';
import { readDicom, type DicomFile } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { Syntax, SYNTAXES } from '../../src/dicom/uids.js';
import { encodeDataset, encodeFileMeta } from '../../src/dicom/write.js';
import { SHARED } from './needs.js';

/** Each is long enough not to turn up in pixel data by chance. */
const MARK = {
  text: 'QZMARKER',
  /** Only where no rule could learn it as an identifier, so that nothing but the keep-list can stop it. */
  hidden: 'QZHIDDEN',
  family: 'Wyrzbach',
  given: 'Xaverine',
  doctor: 'Okonkwyx',
  birthDate: '19470523',
  typedBirthDate: '23.05.1947',
  date: '18871129',
  time: '031415.926535',
  number: '918273645',
  accession: '7734019286',
  uid: '1.2.999.424242.7',
};

/** The rows of Table E.1-1 whose value the lab profile keeps as it is. */
export const KEPT_AS_IS = [
  ...[Tags.PatientID, Tags.PatientSex, Tags.PatientAge, 0x00101020, 0x00101030],
  ...[0x00080020, 0x00080021, 0x00080022, 0x00080023, 0x0008002a, 0x00080030, 0x00080031, 0x00080032, 0x00080033],
];

const UIDS = [Tags.SOPInstanceUID, Tags.SeriesInstanceUID, Tags.StudyInstanceUID, Tags.FrameOfReferenceUID];
const PIXEL_DATA = 0x7fe00010;
const FIRST_DATASET_TAG = 0x00080000;
const CONTENT_SEQUENCE = 0x0040a730;

/** The table's tags, with one curve and one overlay group standing for their ranges. */
export function tableTags(): Tag[] {
  const rows: { id: string }[] = JSON.parse(readFileSync(path.join(SHARED, 'ps3.15', 'table-e1-1.json'), 'utf8'));
  const ids = rows.map(({ id }) => id.replace('50xxxxxx', '50000022').replace('60xx', '6000'));
  return ids.filter((id) => /^[0-9a-f]{8}$/.test(id)).map((id) => parseInt(id, 16));
}

const element = (vr: string, ...value: any[]): Element => ({ vr, value });
const bytes = (vr: string, marker: string): Element => ({ vr, value: Buffer.from(marker) });

function markedItem(depth: number): Dataset {
  const item: Dataset = new Map([
    [0x00080104, element('LO', MARK.hidden)],
    [0x00081150, element('UI', '1.2.840.10008.5.1.4.1.1.2')],
    [0x00081155, element('UI', `${MARK.uid}.2`)],
    [0x00110010, element('LO', MARK.hidden)],
    [0x00111001, element('LO', MARK.hidden)],
    [0x0040a123, element('PN', `${MARK.doctor}^Ngozi`)],
  ]);
  return depth > 0 ? item.set(CONTENT_SEQUENCE, element('SQ', markedItem(depth - 1))) : item;
}

function markerFor(tag: Tag): Element {
  const vr = vrOf(tag);
  const texts: Record<string, string> = {
    AS: '077W',
    DA: MARK.date,
    DT: MARK.date + MARK.time,
    TM: MARK.time,
    DS: MARK.number,
    IS: MARK.number,
    UI: `${MARK.uid}.1`,
    PN: `${MARK.text}^${MARK.text}`,
  };
  if (vr === 'SQ') return element(vr, markedItem(2));
  if (/^(US|SS|UL|SL|FL|FD)$/.test(vr)) return element(vr, 4);
  if (/^(O.|UN)$/.test(vr)) return bytes(vr, MARK.hidden);
  return element(vr, texts[vr] ?? MARK.text);
}

function plant(file: DicomFile, tags: Tag[], identity: { ipp: string; seriesDescription: string }): Dataset {
  const dataset: Dataset = new Map([...file.dataset].filter(([tag]) => (tag & 0xffff) !== 0));
  const put = (tag: Tag, value: string | number) => dataset.set(tag, element(vrOf(tag), value));
  for (const tag of tags) dataset.set(tag, markerFor(tag));
  for (const tag of UIDS) {
    const hash = createHash('sha256').update(`${identity.ipp} ${text(file.dataset, tag)}`);
    put(tag, `${MARK.uid}.${BigInt(`0x${hash.digest('hex').slice(0, 24)}`)}`);
  }
  const typed = `${MARK.family.toUpperCase()} ${MARK.typedBirthDate} ${MARK.doctor} ${MARK.accession}`;
  put(Tags.PatientID, identity.ipp);
  put(Tags.PatientName, `${MARK.family}^${MARK.given}`);
  put(Tags.PatientBirthDate, MARK.birthDate);
  put(Tags.AccessionNumber, MARK.accession);
  put(Tags.SeriesDescription, `${identity.seriesDescription} ${typed}`);
  put(Tags.StudyDescription, `${MARK.given.toLowerCase()}_${typed}`);
  // Identifiers for which the table has no row.
  dataset.set(0x00100033, element('LO', MARK.text));
  dataset.set(0x00080051, element('SQ', markedItem(0)));
  dataset.set(0x00770010, element('LO', MARK.hidden));
  dataset.set(0x00771001, element('LO', MARK.hidden));
  dataset.set(0x00771002, bytes('UN', MARK.hidden));
  dataset.set(0x00771003, element('SQ', markedItem(1)));
  put(Tags.BitsAllocated, 16);
  if (SYNTAXES.some(({ uid, lossy }) => lossy && uid === file.transferSyntax)) put(Tags.LossyImageCompression, '01');
  return dataset;
}

function encode(dataset: Dataset, pixels: Int16Array | Uint16Array): Buffer {
  const meta = encodeFileMeta({
    sopClassUid: text(dataset, Tags.SOPClassUID),
    sopInstanceUid: text(dataset, Tags.SOPInstanceUID),
    transferSyntax: Syntax.ExplicitLittle,
    privateInformation: Buffer.from(MARK.hidden),
  });
  meta.write(MARK.hidden);
  const withPixels = new Map(dataset).set(PIXEL_DATA, {
    vr: 'OW',
    value: new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength),
  });
  return Buffer.concat([meta, encodeDataset(withPixels, Syntax.ExplicitLittle)]);
}

/**
 * Writes uncompressed copies of single-frame images, with the same pixels and geometry and a marker wherever identity
 * can hide. The patient's initials are WX. Once cleaned, the series description is the one given.
 */
export async function plantMarkers(
  sourcePaths: string[],
  outFolder: string,
  identity: { ipp: string; seriesDescription: string },
): Promise<{ paths: string[]; markers: string[] }> {
  const tags = tableTags().filter((tag) => tag >= FIRST_DATASET_TAG && !KEPT_AS_IS.includes(tag));
  await mkdir(outFolder, { recursive: true });
  const paths: string[] = [];
  for (const source of sourcePaths) {
    const file = await readDicom(source);
    const copy = path.join(outFolder, `${String(paths.length + 1).padStart(4, '0')}.dcm`);
    await writeFile(copy, encode(plant(file, tags, identity), await readPixels(file)));
    paths.push(copy);
  }
  return { paths, markers: Object.values(MARK) };
}

/** Each marker, in any case, in the bytes or the name of a file or of anything under a folder, as "marker in path". */
export function findMarkers(folderOrFile: string, markers: string[]): string[] {
  const isFolder = statSync(folderOrFile).isDirectory();
  const content = isFolder ? '' : readFileSync(folderOrFile, 'latin1');
  const searched = `${path.basename(folderOrFile)}\n${content}`.toLowerCase();
  const here = markers.filter((marker) => searched.includes(marker.toLowerCase()));
  const below = isFolder ? readdirSync(folderOrFile) : [];
  return [
    ...here.map((marker) => `${marker} in ${folderOrFile}`),
    ...below.flatMap((name) => findMarkers(path.join(folderOrFile, name), markers)),
  ];
}
