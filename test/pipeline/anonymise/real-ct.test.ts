import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { elementsOf, formatTag, numbers, text } from '../../../src/dicom/dataset.js';
import { readPixels } from '../../../src/dicom/pixels.js';
import { readDicom } from '../../../src/dicom/read.js';
import { Tags } from '../../../src/dicom/tags.js';
import { encodeFile } from '../../../src/dicom/write.js';
import { anonymise } from '../../../src/pipeline/anonymise/anonymise.js';
import { findMarkers, KEPT_AS_IS, plantMarkers, tableTags } from '../../support/markers.js';
import { describeWith, realCt } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';

const OPTIONS = { key: Buffer.alloc(32, 1), patientName: 'P555_918819^WX_bone', patientId: '918819' };
const NO_SERIES = ['cd', 'slices', 'enhanced-scouts', 'transfer-syntaxes'];
const RETIRED_SYNTAXES = /\.5[35]\.dcm$/;
/** Thickness, kV, current, diameter, pitch, dose index, position, orientation, spacing, window and rescale. */
const FIGURES = [
  0x00180050, 0x00180060, 0x00181151, 0x00181100, 0x00189311, 0x00189345, 0x00200032, 0x00200037, 0x00280030,
  0x00281050, 0x00281052, 0x00281053,
];
/** Maker, model, software, kernel, patient position, body part, sex and study date. */
const WORDS = [0x00080070, 0x00081090, 0x00181020, 0x00181210, 0x00185100, 0x00180015, 0x00100040, 0x00080020];

const filesIn = (folder: string) => readdirSync(realCt(folder)).map((name) => path.join(folder, name));

/** A slice of each series, and one in each transfer syntax. */
function samples() {
  if (!existsSync(realCt())) return [];
  const series = readdirSync(realCt()).filter((name) => !name.includes('.') && !NO_SERIES.includes(name));
  return [
    ...[...series, 'cd/DICOM/S1000', 'cd/DICOM/S2020', 'cd/DICOM/S2030'].map((folder) => filesIn(folder)[0]!),
    ...filesIn('transfer-syntaxes').filter((name) => !RETIRED_SYNTAXES.test(name)),
  ];
}

async function anonymiseFile(source: string) {
  const file = await readDicom(source);
  const output = path.join(scratch(), 'out.dcm');
  writeFileSync(output, Buffer.concat(encodeFile(anonymise(file, OPTIONS), await readPixels(file))));
  return { output, before: file.dataset, after: (await readDicom(output)).dataset };
}

function errorsOf(file: string) {
  const report = spawnSync('dciodvfy', [file], { encoding: 'latin1' }).stderr;
  return { report, errors: report.split('\n').filter((line) => line.includes('Error')) };
}

describeWith(['real CT', 'dciodvfy'], 'real CT under the lab profile', () => {
  it.each(samples())('%s keeps what research needs and gains no error', async (name) => {
    const { output, before, after } = await anonymiseFile(realCt(name));
    const { report, errors } = errorsOf(output);
    const inherited = errors.length > 0 ? errorsOf(realCt(name)).errors : [];
    expect(report).toContain('CTImage');
    expect(errors.filter((error) => !inherited.includes(error))).toEqual([]);
    expect(FIGURES.map((tag) => numbers(after, tag))).toEqual(FIGURES.map((tag) => numbers(before, tag)));
    // One publisher has put the name of a made-up maker and model in place of the true ones.
    const real = /^Acme/.test(text(before, Tags.Manufacturer)) ? WORDS.slice(2) : WORDS;
    expect(real.map((tag) => text(after, tag))).toEqual(real.map((tag) => text(before, tag)));
  });

  it('drops, empties or replaces all of Table E.1-1 that it does not say it keeps, and leaves no marker', async () => {
    const identity = { ipp: '918819', seriesDescription: 'Epaule G OS' };
    const { paths, markers } = await plantMarkers([realCt('shoulder-left', '0001.dcm')], scratch(), identity);
    expect(findMarkers(paths[0]!, markers)).toHaveLength(markers.length);

    const { output, before, after } = await anonymiseFile(paths[0]!);
    expect(findMarkers(output, markers)).toEqual([]);
    expect(text(after, Tags.SeriesDescription)).toBe(identity.seriesDescription);
    expect(errorsOf(output).errors).toEqual([]);

    const table = new Set(tableTags().filter((tag) => !KEPT_AS_IS.includes(tag)));
    const planted = [...elementsOf(before)].filter(([tag]) => table.has(tag));
    expect(new Set(planted.map(([tag]) => tag)).size).toBeGreaterThan(600);
    const survivors = [...elementsOf(after)].filter(
      ([tag, { vr, value }]) =>
        vr !== 'SQ' && value.length > 0 && planted.some(([same, was]) => same === tag && `${was.value}` === `${value}`),
    );
    expect(survivors.map(([tag]) => formatTag(tag))).toEqual([]);
  });
});
