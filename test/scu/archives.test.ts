import { afterAll, beforeAll, expect, it } from 'vitest';
import { startPacs } from '../../src/demo/pacs.js';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { withAssociation } from '../../src/dimse/client/association.js';
import { retrieve, STUDY_ROOT } from '../../src/dimse/client/query.js';
import { listen } from '../../src/dimse/server/listen.js';
import type { Address, Listener } from '../../src/dimse/types.js';
import { echo } from '../../src/scu/dimse/echo.js';
import type { RemoteStudy } from '../../src/scu/find.js';
import { explainMove } from '../../src/scu/dimse/explain.js';
import type { DimsePeer } from '../../src/scu/peer.js';
import { startDcmqrscp } from '../support/dcmqrscp.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { startOrthanc } from '../support/orthanc.js';
import { findStudies, moveSeries } from './asking.js';
import { writeSeries } from './files.js';

const [US, DOWN, HOST] = ['SHOULDERDB', 'SWITCHED_OFF', '127.0.0.1'];
type Start = (destinations: Address[], paths: string[]) => Promise<{ peer: Address; stop(): Promise<void> }>;

const loaded =
  (start: typeof startOrthanc): Start =>
  async (destinations, paths) => {
    const archive = await start({ destinations });
    await archive.load(paths);
    return archive;
  };
const demo: Start = async (destinations, paths) => {
  const pacs = await startPacs({ aeTitle: 'DEMO', paths, destinations });
  return { peer: { aeTitle: 'DEMO', host: HOST, port: pacs.port }, stop: () => pacs.close() };
};

const ARCHIVES = [
  { name: 'Orthanc', needs: ['Orthanc'], start: loaded(startOrthanc), counts: true, down: 0xc000, unknown: 0xc000 },
  {
    name: 'dcmqrscp',
    needs: ['dcmqrscp', 'dcmqridx'],
    start: loaded(startDcmqrscp),
    counts: false,
    down: 0xa702,
    unknown: 0xa801,
  },
  { name: 'the demo PACS', needs: [], start: demo, counts: true, down: 0xa702, unknown: 0xa801 },
];

for (const { name, needs, start, counts, down, unknown } of ARCHIVES) {
  describeWith(needs, name, () => {
    const sharp = writeSeries(3, { SeriesNumber: 2 });
    const smooth = writeSeries(2, { SeriesNumber: 3, StudyInstanceUID: sharp.studyUid });
    const earlier = writeSeries(1, { StudyDate: '20190505' });
    const other = writeSeries(1, { PatientID: '1234' });
    const received: string[] = [];
    let receiver: Listener;
    let archive: Awaited<ReturnType<Start>>;
    let peer: DimsePeer;
    let study: RemoteStudy;

    beforeAll(async () => {
      const store = ({ sopInstanceUid }: { sopInstanceUid: string }) => ({
        write: () => undefined,
        finish: async () => (received.push(sopInstanceUid), { status: 0 }),
        abandon: () => {},
      });
      receiver = await listen({ host: HOST, port: 0, admit: () => ({ store, end: () => {} }), warn: () => {} });
      const destinations = [
        { aeTitle: US, host: HOST, port: receiver.port },
        { aeTitle: DOWN, host: HOST, port: await freePort() },
      ];
      archive = await start(
        destinations,
        [sharp, smooth, earlier, other].flatMap((series) => series.paths),
      );
      peer = { ...archive.peer, name: 'pacs' };
      study = (await findStudies(peer, US, '123'))[1];
    });
    afterAll(() => Promise.all([archive?.stop(), receiver?.close()]));

    it('answers an echo', async () => {
      expect(await echo(peer, US)).toEqual({ ms: expect.any(Number) });
    });

    it.each(['123', ' 000123 '])('lists the studies and series of "%s"', async (ipp) => {
      const patient = { ipp: '123', patientName: 'Müller^Zoé', description: 'Épaule gauche' };
      const listed = ({ uid, paths }: typeof sharp, number: number) => {
        return { uid, number, modality: 'CT', description: '', images: counts ? paths.length : null };
      };
      expect(await findStudies(peer, US, ipp)).toMatchObject([
        { ...patient, uid: earlier.studyUid, date: '2019-05-05', series: [listed(earlier, 1)] },
        { ...patient, uid: sharp.studyUid, date: '2024-01-31', series: [listed(sharp, 2), listed(smooth, 3)] },
      ]);
    });

    it('finds nothing for a part of an IPP', async () => {
      expect(await findStudies(peer, US, '12')).toEqual([]);
    });

    it('moves one series and no other', async () => {
      const result = await moveSeries(peer, US, study, sharp.uid);
      expect(result).toMatchObject({ status: 0, completed: 3, failed: 0 });
      expect(explainMove(result, peer, US)).toBeNull();
      expect(received.toSorted()).toEqual(sharp.sopUids.toSorted());
    });

    it('explains a destination that is down', async () => {
      const result = await moveSeries(peer, DOWN, study, sharp.uid);
      expect(result.status).toBe(down);
      expect(explainMove(result, peer, DOWN)).toMatch(/Ask the PACS administrator.*port for SWITCHED_OFF.*firewall/);
    });

    it('explains a destination that it does not know', async () => {
      const keys = datasetOf({ QueryRetrieveLevel: 'STUDY', StudyInstanceUID: study.uid });
      const result = await withAssociation(peer, US, [STUDY_ROOT.move], (open) =>
        retrieve(open, STUDY_ROOT, keys, { service: 'move', destinationAe: 'NEW' }),
      );
      expect(result.status).toBe(unknown);
      expect(explainMove(result, peer, 'NEW')).toMatch(/Ask the PACS administrator.*NEW.* as a move destination/);
    });

    it('explains a series that is gone', async () => {
      expect(explainMove(await moveSeries(peer, US, study, '1.2.3'), peer, US)).toMatch(/still holds the series/);
    });

    it('explains that our AE title is not registered', async () => {
      const message = await moveSeries(peer, 'STRANGER', study, sharp.uid).then(
        (result) => explainMove(result, peer, 'STRANGER'),
        (error) => error.message,
      );
      expect(message).toMatch(/Ask the PACS administrator.*(STRANGER.*register|register.*STRANGER)/);
    });

    it('explains a wrong called AE title', async () => {
      await expect(echo({ ...peer, aeTitle: 'TYPO' }, US)).rejects.toThrow(/rejected the called AE title TYPO. Ask/);
    });
  });
}
