import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { headerOf } from '../../../src/dicom/read-header.js';
import { readDicom } from '../../../src/dicom/read.js';
import { Tags } from '../../../src/dicom/tags.js';
import { randomUid } from '../../../src/dicom/uids.js';
import { sendFiles } from '../../../src/dimse/client/send.js';
import { scriptedPeer, type Request } from '../../scu/scripted-peer.js';
import { freePort } from '../../support/free-port.js';
import { scratch } from '../../support/scratch.js';
import { steps, writeSeries, type SeriesOptions } from '../../support/series.js';
import { createSite, type Site } from '../../support/site.js';

export const IMAGES = 6;
const [FIND, MOVE, CANCEL] = [0x20, 0x21, 0xfff];

export const seriesOf = (options: SeriesOptions = {}) =>
  writeSeries(scratch(), { z: steps(IMAGES), studyUid: randomUid(), ...options });

/** A site that files short series and does not wait long. */
export const siteFor = (port: number, peer: object, more = {}) =>
  createSite({ scp: { port }, intake: { minSlices: 5 }, peers: { pacs: { lateSeconds: 0.4, ...peer, ...more } } });

export async function pull(site: Site, ...args: string[]) {
  const { code, stdout, stderr } = await site.run('pull', ...args, '--json');
  return { code, stderr, ...JSON.parse(stdout || '{}') };
}

export const slicesIn = (site: Site) => site.tree().filter((file) => file.endsWith('.dcm'));

export interface Move extends Request {
  level: string;
  /** What was asked for. */
  paths: string[];
  /** How many moves came before. */
  count: number;
  send(paths: string[]): Promise<unknown>;
}

export interface Manners {
  /** Whether it gives a series' count, and lists its images. */
  counts?: boolean;
  lists?: boolean;
  /** Added to the count that it gives. */
  miscount?: number;
  move?(move: Move): unknown;
  peer?: object;
}

/** An archive over some files, whose moves a test decides, and a site that pulls from it. */
export async function looseArchive(
  paths: string[],
  { counts = true, lists = true, miscount = 0, move, peer: settings }: Manners = {},
) {
  const port = await freePort();
  const files = await Promise.all(paths.map(async (path) => ({ path, ...headerOf(await readDicom(path)) })));
  const moves: Move[] = [];
  const cancels: Request[] = [];
  let isOver = false;
  onTestFinished(() => void (isOver = true));
  const send = async (some: string[]) =>
    isOver || sendFiles({ aeTitle: 'SHOULDERDB', host: '127.0.0.1', port }, 'PACS', some).catch(() => []);

  function request(asked: Request) {
    const field = asked.command.get(0x100)!.readUInt16LE();
    if (field === CANCEL) return void (cancels.push(asked), moves.at(-1)!.reply(0xfe00));
    const keys = asked.keys();
    const level = keys[Tags.QueryRetrieveLevel];
    const valuesOf = (file: (typeof files)[0]) => ({
      [Tags.PatientID]: file.patient.id,
      [Tags.StudyInstanceUID]: file.studyUid,
      [Tags.StudyDate]: file.studyDate.replaceAll('-', ''),
      ...(level !== 'STUDY' && {
        [Tags.SeriesInstanceUID]: file.seriesUid,
        [Tags.Modality]: file.modality,
        [Tags.SeriesDescription]: file.seriesDescription,
      }),
      ...(level === 'SERIES' &&
        counts && {
          [Tags.NumberOfSeriesRelatedInstances]: String(
            files.filter(({ seriesUid }) => seriesUid === file.seriesUid).length + miscount,
          ),
        }),
      ...(level === 'IMAGE' && { [Tags.SOPInstanceUID]: file.sopInstanceUid }),
    });
    const matching = files.filter((file) =>
      Object.entries(valuesOf(file)).every(([tag, value]) => !keys[+tag] || keys[+tag] === value),
    );
    if (field === MOVE) {
      moves.push({ ...asked, level, paths: matching.map(({ path }) => path), count: moves.length, send });
      return void (move ?? honestly)(moves.at(-1)!);
    }
    if (field === FIND && level === 'IMAGE' && !lists) return asked.reply(0xc000);
    if (field === FIND)
      for (const answer of new Set(matching.map((file) => JSON.stringify(valuesOf(file)))))
        asked.reply(0xff01, JSON.parse(answer));
    asked.reply(0);
  }
  const { peer, requests } = await scriptedPeer({ request });
  const site = await siteFor(port, { aeTitle: peer.aeTitle, host: peer.host, port: peer.port }, settings);
  return { site, moves, cancels, requests, send };
}

export async function honestly({ paths, send, reply }: Move) {
  await send(paths);
  reply(0);
}

export const rowsOf = (file: string) => readFileSync(file, 'utf8').trimEnd().split('\r\n');
