import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import path from 'node:path';
import { createServer } from 'node:tls';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { makeCertificates } from '../../dimse/tls/certificates.js';
import { freePort } from '../../support/free-port.js';
import { describeWith } from '../../support/needs.js';
import { study } from '../../support/node.js';
import { startOrthanc } from '../../support/orthanc.js';
import { scratch } from '../../support/scratch.js';
import { pullingNode, webArchive } from './moody.js';

const folder = scratch();
const ca = path.join(folder, 'ca.pem');
const pair = (name: string) => ({ cert: path.join(folder, `${name}.pem`), key: path.join(folder, `${name}.key`) });
const COMPLETE = [{ outcome: 'complete', received: 6 }, { 'P1-1': 6 }];

describeWith(['openssl', 'Orthanc'], 'a whole pull over TLS, with a certificate on each side', () => {
  beforeAll(() => makeCertificates(folder));

  it.each([false, true])('from Orthanc (C-GET: %s)', async (get) => {
    const port = await freePort();
    const settings = {
      ...{ DicomTlsEnabled: true, DicomTlsTrustedCertificates: ca },
      ...{ DicomTlsCertificate: pair('pacs').cert, DicomTlsPrivateKey: pair('pacs').key },
      DicomModalities: { node: { AET: 'SHOULDERDB', Host: '127.0.0.1', Port: port, UseDicomTls: true } },
    };
    const archive = await startOrthanc({ destinations: [], settings });
    onTestFinished(() => archive.stop());
    await archive.load(study({}));
    const tls = { ca, ...pair('node') };
    const { pull, node } = await pullingNode({ ...archive.peer, tls, get }, port, { scp: { tls } });
    expect([await pull(), node.filed()]).toMatchObject(COMPLETE);
  });

  it('over DICOMweb, and only from a server that we trust', async () => {
    const plain = new URL((await webArchive(study({}))).url);
    const [cert, key, authority] = [...Object.values(pair('pacs')), ca].map((file) => readFileSync(file));
    const front = createServer({ cert, key, ca: authority, requestCert: true }, (secure) => {
      const inner = connect(Number(plain.port), plain.hostname).on('error', () => {});
      secure
        .on('error', () => {})
        .pipe(inner)
        .pipe(secure);
    });
    await once(front.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void front.close());
    const url = `https://127.0.0.1:${(front.address() as AddressInfo).port}${plain.pathname}`;
    const pulled = async (tls?: object) => {
      const { pull, node } = await pullingNode({ url, tls, retries: 0 }, 104);
      return [await pull(), node.filed()];
    };
    expect(await pulled({ ca, ...pair('node') })).toMatchObject(COMPLETE);
    expect(await pulled()).toMatchObject([{ said: expect.stringContaining('peers.pacs.tls.ca') }, {}]);
    expect(await pulled({ ca })).toMatchObject([{ said: expect.stringContaining('demands a certificate') }, {}]);
  });
});
