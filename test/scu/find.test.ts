import { describe, expect, it } from 'vitest';
import { Tags } from '../../src/dicom/tags.js';
import { BadIppError } from '../../src/scu/check-ipp.js';
import { findStudies } from './asking.js';
import { Pdu, scriptedPeer, type Elements } from './scripted-peer.js';

const study = (uid: string, ipp: string) => ({ [Tags.PatientID]: ipp, [Tags.StudyInstanceUID]: uid });
const series = (uid: string, studyUid: string) => ({
  [Tags.StudyInstanceUID]: studyUid,
  [Tags.SeriesInstanceUID]: uid,
});

/** Ignores every key but the level. */
const looseArchive = (studies: Elements[], allSeries: Elements[] = []) =>
  scriptedPeer({
    request: ({ keys, reply }) => {
      for (const match of keys()[Tags.QueryRetrieveLevel] === 'STUDY' ? studies : allSeries) reply(0xff01, match);
      reply(0);
    },
  });

describe('findStudies', () => {
  it.each(['', '  ', '*', '12?', '123\\124', '1\n2', '1'.repeat(65)])('refuses %j before it connects', async (ipp) => {
    const { peer, seen } = await looseArchive([]);
    await expect(findStudies(peer, 'US', ipp)).rejects.toThrow(BadIppError);
    expect(seen).toEqual([]);
  });

  it('keeps exact matches only, leading zeros aside, each once', async () => {
    const ids = ['123', '1234', '00123', '', 'A123', '123\\456'];
    const { peer } = await looseArchive([...ids.map((ipp, i) => study(`1.${i}`, ipp)), study('', '123')]);
    expect(await findStudies(peer, 'US', '0123', { strictly: false })).toMatchObject([
      { uid: '1.0', ipp: '123' },
      { uid: '1.2', ipp: '00123' },
    ]);
  });

  it.each([
    ['123', ['123']],
    [' 00123 ', ['00123', '123']],
    ['000', ['000', '0']],
    ['0A1', ['0A1']],
    ['É1', ['É1']],
  ])('asks for %j as %j, on one association', async (ipp, spellings) => {
    const { peer, requests, seen } = await looseArchive([]);
    await findStudies(peer, 'US', ipp);
    expect(requests.map((request) => request.keys()[Tags.PatientID])).toEqual(spellings);
    expect(seen.filter(({ type }) => type === Pdu.AssociateRq)).toHaveLength(1);
  });

  it("drops other studies' series, and series without a UID", async () => {
    const listed = [series('1.1.1', '1.1'), series('1.2.1', '1.2'), series('', '1.1'), series('1.1.1', '1.1')];
    const { peer } = await looseArchive([study('1.1', '123')], listed);
    const [found] = await findStudies(peer, 'US', '123');
    expect(found.series).toEqual([
      { uid: '1.1.1', number: null, modality: '', description: '', images: null, availability: '' },
    ]);
    expect(found.problem).toMatch(/a series without a usable UID/);
  });

  it('reads Latin-1 that is not declared, and passes over a malformed date', async () => {
    const match = { ...study('1.1', '123'), [Tags.PatientName]: 'Müller^Zoé', [Tags.StudyDate]: 'unknown' };
    const { peer } = await looseArchive([match]);
    expect(await findStudies(peer, 'US', '123')).toMatchObject([{ patientName: 'Müller^Zoé', date: '' }]);
  });

  it('does not report "nothing found" for answers that cannot be checked', async () => {
    const noIpp = await looseArchive([{ [Tags.StudyInstanceUID]: '1.1' }]);
    await expect(findStudies(noIpp.peer, 'US', '123')).rejects.toThrow(/without PatientID/);
    const noParent = await looseArchive([study('1.1', '123')], [{ [Tags.SeriesInstanceUID]: '1.1.1' }]);
    expect((await findStudies(noParent.peer, 'US', '123'))[0].problem).toMatch(/without StudyInstanceUID/);
  });
});
