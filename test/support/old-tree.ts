import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { randomUid } from '../../src/dicom/uids.js';
import { daySerial } from '../../src/scase/day.js';
import { casePath } from '../../src/scase/names.js';
import { writeSeries, type SeriesOptions } from './series.js';

export interface OldSeries extends SeriesOptions {
  label: string;
  /** The CT folder's name, where it is not `CT-<case>-<label>`. */
  folder?: string;
  /** The class in its readme line, or null for no line. By default what the label says. */
  words?: string | null;
  /** `-bone` or `-soft` in the file names. */
  suffix?: string;
}

export interface OldRow {
  id: string;
  ipp: string;
  initials: string;
  /** YYYY-MM-DD, like `ctDate`. */
  birthDate: string;
  sex: string;
  side: 'R' | 'L' | 'B' | '';
  ctDate: string;
}

/** By default the patient of `writeSeries`, with one sharp right shoulder of six slices. */
export interface OldCase extends Partial<OldRow> {
  id: string;
  /** The parent folder, where it is the wrong one: `P/1/3`. */
  parent?: string;
  /** The readme's file name, or null for none. */
  readme?: string | null;
  /** What its workbook row says differently, or null for no row. */
  row?: Partial<OldRow> | null;
  series?: OldSeries[];
}

const USUAL = { ipp: '700100', initials: 'JT', birthDate: '1952-04-17', sex: 'F', side: 'R', ctDate: '2024-03-12' };
const SIDES = { R: 'Right', L: 'Left', B: 'Both', '': '' };
const HEADER =
  'SCase_ID SCase_idx anonymity_IPP anonymity_initials anonymity_birthDate patient_gender shoulder_side CT_date';
const ANATOMIES = ['Shoulder', 'Shoulder', 'Elbow', 'Thorax', 'Contralateral Shoulder'];

function wordsOf(label: string) {
  const n = Number(label.replace('p', ''));
  if (!n || n % 100 === 11) return 'Other without phantoms';
  const pair = Math.floor(((n - 1) % 10) / 2);
  return `${ANATOMIES[pair]} ${n % 2 ? 'Sharp' : 'Smooth'} ${pair === 1 ? 'with' : 'without'} phantoms`;
}

/** Writes one case as the old tool did, without a workbook row. Returns its folder. */
export function writeOldCase(dataDir: string, scase: OldCase) {
  const { id, ipp, initials, sex, side, ctDate, readme = 'readme.txt' } = { ...USUAL, ...scase };
  const name = `${id}-${ipp}`;
  const folder = path.join(dataDir, scase.parent ? `${scase.parent}/${name}` : casePath({ id, ipp }));
  mkdirSync(folder, { recursive: true });
  const lines = [`${name} (${initials}) ${SIDES[side as OldRow['side']]}`, ''];
  const usual = { ipp, sex, name: `${id}_${ipp}^${initials}`, birthDate: '', studyDate: ctDate.replaceAll('-', '') };
  const studyUid = randomUid();
  for (const series of scase.series ?? [{ label: '1' }]) {
    const { label, folder: ct = `CT-${name}-${label}`, words = wordsOf(label), suffix = '' } = series;
    const dicom = path.join(folder, ct, 'dicom');
    const files = writeSeries(dicom, { ...usual, studyUid, z: [0, 2, 4, 6, 8, 10], ...series });
    files.forEach((file, n) =>
      renameSync(file, path.join(dicom, `${name}_${initials}${suffix}.${String(n + 1).padStart(4, '0')}.dcm`)),
    );
    if (words !== null) lines.push(`${ct} ${words} 1 mm ${files.length} slices`);
  }
  if (readme) writeFileSync(path.join(folder, readme), lines.join('\r\n'));
  return folder;
}

function writeWorkbook(dataDir: string, rows: OldRow[]) {
  const cell = (value: string, column: number, row: number) => {
    const at = `r="${'ABCDEFGH'[column]}${row}"`;
    if (/^\d{4}-\d\d-\d\d$/.test(value)) return `<c ${at} s="1"><v>${daySerial(value)}</v></c>`;
    if (/^\d+$/.test(value)) return `<c ${at}><v>${Number(value)}</v></c>`;
    return value && `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const data = [
    HEADER.split(' '),
    ...rows.map((r, n) => [r.id, String(n + 2), r.ipp, r.initials, r.birthDate, r.sex, r.side, r.ctDate]),
  ].map((cells, n) => `<row r="${n + 1}">${cells.map((value, column) => cell(value, column, n + 1)).join('')}</row>`);
  const ns = 'http://schemas.openxmlformats.org';
  const [main, office] = [`xmlns="${ns}/spreadsheetml/2006/main"`, `${ns}/officeDocument/2006/relationships`];
  const links = (...targets: string[][]) =>
    `<Relationships xmlns="${ns}/package/2006/relationships">${targets.map(([type, to], n) => `<Relationship Id="rId${n + 1}" Type="${office}/${type}" Target="${to}"/>`).join('')}</Relationships>`;
  const typed = (part: string, type: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${ns}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${typed('workbook', 'sheet.main')}${typed('worksheets/sheet1', 'worksheet')}${typed('styles', 'styles')}</Types>`,
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': links(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${office}"><sheets><sheet name="SCaseImport" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${main}><fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14" applyNumberFormat="1"/></cellXfs></styleSheet>`,
    'xl/worksheets/sheet1.xml': `<worksheet ${main}><sheetData>${data.join('')}</sheetData></worksheet>`,
  };
  const folder = path.join(dataDir, 'Excel/xlsFromMatlab');
  mkdirSync(folder, { recursive: true });
  const entries = Object.entries(parts).map(([name, xml]) => [name, strToU8(`<?xml version="1.0"?>${xml}`)]);
  writeFileSync(path.join(folder, 'SCaseImport.xlsx'), zipSync(Object.fromEntries(entries)));
}

/** A hand-made tree and its SCaseImport.xlsx. Returns the case folders. */
export function writeOldTree(dataDir: string, cases: OldCase[]) {
  const rows = cases.filter(({ row }) => row !== null).map((scase) => ({ ...USUAL, ...scase, ...scase.row }) as OldRow);
  writeWorkbook(dataDir, rows);
  return cases.map((scase) => writeOldCase(dataDir, scase));
}
