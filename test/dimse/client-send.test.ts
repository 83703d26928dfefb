import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { SopClass, Syntax } from '../../src/dicom/uids.js';
import { encodeFileMeta } from '../../src/dicom/write.js';
import { sendFiles } from '../../src/dimse/client/send.js';
import { Status } from '../../src/dimse/status.js';
import { writeSeries } from '../scu/files.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { startServer } from '../support/orthanc.js';
import { scratch } from '../support/scratch.js';

const META_LENGTH_AT = 140;
const rawDataset = (file: string) => {
  const bytes = readFileSync(file);
  return bytes.subarray(META_LENGTH_AT + 4 + bytes.readUInt32LE(META_LENGTH_AT));
};
const syntaxOf = (file: string) => execFileSync('dcmdump', ['+P', '0002,0010', file], { encoding: 'utf8' });

async function storescp(...flags: string[]) {
  const [folder, port] = [scratch(), await freePort()];
  onTestFinished(await startServer('storescp', ['+B', ...flags, '-od', folder, String(port)], [port]));
  const stored = (uid: string) => path.join(folder, readdirSync(folder).find((name) => name.endsWith(uid)) ?? 'none');
  return { peer: { aeTitle: 'STORESCP', host: '127.0.0.1', port }, stored };
}

describeWith(['storescp', 'dcmconv', 'dcmcjpeg', 'dcmdump'], 'sendFiles', () => {
  it('sends each dataset byte for byte, in its own transfer syntax', async () => {
    const conversions = ['dcmconv +te', 'dcmconv +ti', 'dcmconv +tb', 'dcmcjpeg +e1'];
    const { paths, sopUids } = writeSeries(conversions.length);
    conversions.map((one) => one.split(' ')).forEach(([tool, to], i) => execFileSync(tool, [to, paths[i], paths[i]]));
    const { peer, stored } = await storescp('+xa', '--max-pdu', '4096');

    expect(await sendFiles(peer, 'US', paths)).toEqual(paths.map(() => ({ status: 0 })));
    expect(sopUids.map(stored).map(syntaxOf)).toEqual(paths.map(syntaxOf));
    expect(sopUids.map(stored).map(rawDataset)).toEqual(paths.map(rawDataset));
  });

  it('pads a deflated dataset of odd length', async () => {
    const { paths, sopUids } = writeSeries(1);
    // One uncompressed block adds five bytes.
    const deflated = deflateRawSync(rawDataset(paths[0]), { level: 0 });
    const meta = { sopClassUid: SopClass.CtImage, sopInstanceUid: sopUids[0], transferSyntax: Syntax.Deflated };
    writeFileSync(paths[0], Buffer.concat([encodeFileMeta(meta), deflated]));
    const { peer, stored } = await storescp('+xa');
    expect(await sendFiles(peer, 'US', paths)).toEqual([{ status: 0 }]);
    expect(rawDataset(stored(sopUids[0]))).toEqual(Buffer.concat([deflated, Buffer.of(0)]));
  });

  it('answers for a file that the peer will not take, and sends the rest', async () => {
    const { paths } = writeSeries(2);
    execFileSync('dcmcjpeg', [paths[0], paths[0]]);
    const answers = await sendFiles((await storescp()).peer, 'US', paths);
    expect(answers.map(({ status }) => status)).toEqual([Status.SopClassNotSupported, 0]);
  });

  it('sends more kinds of file than one association can carry', async () => {
    const kinds = Array.from({ length: 130 }, (_, i) => `${SopClass.CtImage}.99.${i}`);
    const paths = kinds.flatMap((SOPClassUID) => writeSeries(1, { SOPClassUID }).paths);
    const answers = await sendFiles((await storescp('--promiscuous')).peer, 'US', paths);
    expect(answers).toEqual(paths.map(() => ({ status: 0 })));
  });

  it('does not connect when there is nothing to send', async () => {
    expect(await sendFiles({ aeTitle: 'NOBODY', host: '127.0.0.1', port: await freePort() }, 'US', [])).toEqual([]);
  });
});
