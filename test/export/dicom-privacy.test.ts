import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync, appendFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { Tags } from '../../src/dicom/tags.js';
import { offsetOf, pseudonymOf } from '../../src/pipeline/anonymise/pseudonyms.js';
import { dcmodify, pixelDigests, validationErrors, valuesOf } from '../support/dcmtk.js';
import { findMarkers, KEPT_AS_IS, plantMarkers, tableTags } from '../support/markers.js';
import { describeWith } from '../support/needs.js';
import { writeOldTree } from '../support/old-tree.js';
import { scratch } from '../support/scratch.js';
import { steps, writeSeries } from '../support/series.js';
import { createSite, filesUnder, type Site } from '../support/site.js';
import { distinct, exported, imagesUnder, pathsUnder, snapshot } from './dicom-rig.js';

const [OLD_IPP, NEW_IPP] = ['64012733', '71550944'];
const [DAY, LATER_DAY, BIRTH] = ['20240312', '20250102', '19520417'];
const NOTE = 'seen by Quenneville';
const UIDS = ['SOPInstanceUID', 'SeriesInstanceUID', 'StudyInstanceUID', 'FrameOfReferenceUID'];
const dayOf = (date: string) => Date.parse(date.replace(/(....)(..)(..)/, '$1-$2-$3')) / 86_400_000;

/** Each element at any depth as dcmdump reads it; the value is '' where it is empty or a sequence. */
const dumped = (file: string) =>
  [
    ...execFileSync('dcmdump', ['-q', '+L', '-Un', '-M', file], { encoding: 'latin1' }).matchAll(
      /\((\w{4}),(\w{4})\) \w\w (\[.*\]|[^(\s]\S*|)/g,
    ),
  ].map(([, group, element, value]) => ({ tag: parseInt(group + element, 16), value }));

describeWith(['real CT', 'dcmodify', 'dcmdump', 'dciodvfy'], 'a strict export', () => {
  let site: Site;
  let markers: string[];
  let before: unknown;
  const sources: Record<string, string[]> = {};
  const copies: Record<string, Awaited<ReturnType<typeof exported>>> = {};

  async function planted(folder: string, ipp: string, count: number) {
    const attributes = { SeriesDate: DAY, ContentDate: DAY, AcquisitionDateTime: `${DAY}093012`, PatientAge: '071Y' };
    const plain = writeSeries(scratch(), { z: steps(count), attributes });
    const made = await plantMarkers(plain, folder, { ipp, seriesDescription: 'EPAULE DROITE' });
    markers = made.markers;
    dcmodify(made.paths, { SoftwareVersions: `VB20 ${DAY} ${ipp}` });
    return made.paths;
  }

  beforeAll(async () => {
    site = await createSite();
    const series = [{ label: '1' }, { label: '2' }, { label: '3', studyDate: LATER_DAY }];
    const [old] = writeOldTree(site.dataDir, [
      { id: 'P20', ipp: OLD_IPP, initials: 'WX', series: series.slice(0, 1) },
      { id: 'P21', ipp: '0555001', series },
      { id: 'P22', ipp: '555001', side: 'L', series: [{ label: '1', studyDate: LATER_DAY }] },
    ]);
    const dicom = path.join(old, `CT-P20-${OLD_IPP}-1/dicom`);
    rmSync(dicom, { recursive: true });
    sources.P20 = await planted(dicom, OLD_IPP, 6);
    // Only the index knows these two, and only the keep-list can stop a name that the header no longer holds.
    dcmodify(sources.P20, {
      ...{ PatientName: `P20_${OLD_IPP}^WX_bone`, PatientID: 'other', SOPInstanceUID: '1.2.3.4' },
      ...{ PositionReferenceIndicator: 'Wyrzbach', ManufacturerModelName: `Generated ${BIRTH}` },
    });
    appendFileSync(path.join(old, 'readme.txt'), ` ${NOTE}`);
    await site.json('adopt');
    const inbox = scratch();
    await planted(inbox, NEW_IPP, 32);
    await site.json('import', inbox);
    sources.P23 = imagesUnder(site.dataDir).filter((file) => file.includes(NEW_IPP));
    before = snapshot(site.dataDir);
    for (const id of ['P20', 'P23']) copies[id] = await exported(site, id);
  });

  describe.each([
    ['an adopted', 'P20', OLD_IPP],
    ['a filed', 'P23', NEW_IPP],
  ])('of %s series', (_, id, ipp) => {
    function expectClean(folder: string) {
      const own = [ipp, `${id}_`, `${id}-`, '^WX', '_WX', '(WX)', DAY, '2024-03-12', BIRTH, 'Quenneville', 'EPAULE'];
      const uids = UIDS.flatMap((keyword) => distinct(sources[id], keyword));
      expect(findMarkers(sources[id][0], [ipp, '^WX', DAY])).toHaveLength(3);
      expect(findMarkers(folder, [...markers, ...own, ...uids])).toEqual([]);
    }

    it('holds no marker, and the same pixels under distinct UIDs', () => {
      const { out, files, pseudonym } = copies[id];
      expectClean(out);
      expect(filesUnder(out)).toEqual([
        ...sources[id].map(
          (_, n) => `${pseudonym}/CT-${pseudonym}-1/dicom/${pseudonym}.${String(n + 1).padStart(4, '0')}.dcm`,
        ),
        `${pseudonym}/readme.txt`,
      ]);
      expect(pixelDigests(files)).toEqual(pixelDigests(sources[id]));
      expect(UIDS.map((keyword) => distinct(files, keyword).length)).toEqual([files.length, 1, 1, 1]);
    });

    it('is the same again when zipped', async () => {
      const { out, pseudonym } = await exported(site, id, '--zip');
      expect(filesUnder(out)).toEqual([`${copies[id].pseudonym}.zip`]);
      const unpacked = scratch();
      for (const [name, bytes] of Object.entries(unzipSync(readFileSync(path.join(out, `${pseudonym}.zip`))))) {
        mkdirSync(path.dirname(path.join(unpacked, name)), { recursive: true });
        writeFileSync(path.join(unpacked, name), bytes);
      }
      expectClean(out);
      expectClean(unpacked);
      const contents = (folder: string) => pathsUnder(folder).map((file) => readFileSync(file, 'base64'));
      expect(contents(unpacked)).toEqual(contents(copies[id].out));
    });

    it('removes, empties or replaces every row of Table E.1-1 but the characteristics', () => {
      const kept = KEPT_AS_IS.filter((tag) => tag >>> 16 === 0x0010 && tag !== Tags.PatientID);
      const rows = new Set(tableTags().filter((tag) => !kept.includes(tag)));
      const [source, copy] = [dumped(sources[id][0]), dumped(copies[id].files[0])];
      const held = new Set(source.filter(({ tag, value }) => rows.has(tag) && value).map((one) => JSON.stringify(one)));
      expect(held.size).toBeGreaterThan(10);
      expect(copy.filter((one) => held.has(JSON.stringify(one)))).toEqual([]);
      expect(copy.filter(({ tag }) => (tag >>> 16) % 2)).toEqual([]);
    });

    it('is a valid CT Image that says what was done', async () => {
      const { files, pseudonym } = copies[id];
      expect(await validationErrors(files[0])).toEqual([]);
      const keywords = [
        'PatientName',
        'PatientID',
        'PatientBirthDate',
        'PatientAge',
        'PatientIdentityRemoved',
        'SeriesDescription',
      ];
      expect(keywords.flatMap((keyword) => distinct(files, keyword))).toEqual([
        ...[pseudonym, pseudonym, '', '071Y', 'YES', 'Shoulder Sharp without phantoms preop'],
      ]);
      const codes = dumped(files[0]).filter(({ tag }) => tag === Tags.CodeValue);
      expect(codes.map(({ value }) => value)).toEqual(['[113100]', '[113105]', '[113107]', '[113108]']);
    });
  });

  it("keeps the intervals between a patient's scans, across cases, and a study together", async () => {
    const { out } = await exported(site, 'P21', 'P22');
    const firsts = imagesUnder(out).filter((file) => file.endsWith('.0001.dcm'));
    const days = valuesOf(firsts, 'StudyDate')
      .map(dayOf)
      .sort((a, b) => a - b);
    const interval = dayOf(LATER_DAY) - dayOf(DAY);
    expect(days.map((day) => day - days[0])).toEqual([0, 0, interval, interval]);
    expect(dayOf(DAY) - days[0]).toBeGreaterThan(365);
    expect(
      ['PatientID', 'StudyInstanceUID', 'SeriesInstanceUID'].map((keyword) => distinct(firsts, keyword).length),
    ).toEqual([2, 2, 4]);
  });

  it('is audited without the IPP, and leaves the tree as it was', () => {
    const audit = pathsUnder(site.stateDir).filter((file) => /audit/.test(path.relative(site.stateDir, file)));
    const lines = audit
      .flatMap((file) => readFileSync(file, 'utf8').split('\n'))
      .filter((line) => line.includes('"exported"'));
    expect(JSON.parse(lines[0])).toMatchObject({ case: 'P20', format: 'dicom', pseudonym: copies.P20.pseudonym });
    expect(lines.join()).not.toMatch(new RegExp(`${OLD_IPP}|${NEW_IPP}`));
    expect(snapshot(site.dataDir)).toEqual(before);
  });
});

it('makes pseudonyms that are safe in paths, and offsets of a year or more, both by the key', () => {
  const key = fc.uint8Array({ minLength: 32, maxLength: 32 });
  const property = fc.property(key, fc.nat(), (one, n) => {
    const [other, id] = [one.map((byte) => byte ^ 1), `P${n}`];
    expect(pseudonymOf(one, { id })).toMatch(/^([A-Z]\d){6}$/);
    expect([pseudonymOf(other, { id }), pseudonymOf(one, { id: `N${n}` })]).not.toContain(pseudonymOf(one, { id }));
    expect(offsetOf(one, { ipp: `${n}` }).days).toBeLessThan(-365);
    expect(offsetOf(one, { ipp: `00${n}` })).toEqual(offsetOf(one, { ipp: `${n}` }));
  });
  fc.assert(property, { seed: 8 });
});
