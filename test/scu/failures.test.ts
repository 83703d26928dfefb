import { describe, expect, it } from 'vitest';
import { causeForLog } from '../../src/app/errors.js';
import { Tags } from '../../src/dicom/tags.js';
import { echo } from '../../src/scu/dimse/echo.js';
import { explainMove } from '../../src/scu/dimse/explain.js';
import { freePort } from '../support/free-port.js';
import { findStudies, moveSeries } from './asking.js';
import { pdu, Pdu, pdv, scriptedPeer, type Script } from './scripted-peer.js';

const [DESTINATION, COMMENT] = [0x0600, 0x0902];
const STUDY = { uid: '1.1', ipp: 'X918819', patientName: 'Doe^Jane', date: '', description: '', series: [] };
const PEER = { name: 'pacs', aeTitle: 'PACS', host: '127.0.0.1', port: 104 };
const QUOTING = { [COMMENT]: `No ${STUDY.patientName} ${STUDY.ipp}` };

function expectFitForOperator(message: string | null, cause: RegExp) {
  expect(message).toMatch(cause);
  expect(message).toMatch(/^Peer "pacs" \(PACS at 127\.0\.0\.1:\d+\) .* Ask the PACS administrator /);
  expect(message!.replace(/ It said: .*/, '')).not.toMatch(/918819|Doe|Jane/);
}

describe('a failed query', () => {
  const cutOffMatch: Script['request'] = ({ socket, pdvs, context }) => {
    const [command, identifier] = pdvs(0xff00, { [Tags.PatientID]: STUDY.ipp });
    socket.write(pdu(Pdu.Data, command, pdv(context, 2, identifier.subarray(6, -2))));
  };
  const failingLate: Script['request'] = ({ reply }) => {
    reply(0xff00, { [Tags.PatientID]: STUDY.ipp, [Tags.StudyInstanceUID]: STUDY.uid });
    reply(0xa700, undefined, QUOTING);
  };

  it.each<[RegExp, Script]>([
    [/does not know our AE title US/, { associate: (s) => s.end(pdu(Pdu.AssociateRj, Buffer.of(0, 1, 1, 3))) }],
    [/too busy/, { associate: (s) => s.end(pdu(Pdu.AssociateRj, Buffer.of(0, 2, 3, 1))) }],
    [/does not offer us the query/, { contextResult: 3 }],
    [/aborted the query.*US is registered/, { request: (r) => r.socket.end(pdu(Pdu.Abort, Buffer.alloc(4))) }],
    [/closed the connection/, { request: (r) => r.socket.end() }],
    [/does not follow the DICOM protocol/, { request: cutOffMatch }],
    [/status A700.*try again later/, { request: failingLate }],
    [/status C000.*allowed to query/, { request: (r) => r.reply(0xc000, undefined, QUOTING) }],
  ])('says %s', async (cause, script) => {
    const { peer } = await scriptedPeer(script);
    expectFitForOperator(await findStudies(peer, 'US', STUDY.ipp).catch((error) => error.message), cause);
  });

  it("quotes the archive's comment to the operator, and not to the log", async () => {
    const { peer } = await scriptedPeer({ request: (r) => r.reply(0xc000, undefined, QUOTING) });
    const error = await findStudies(peer, 'US', STUDY.ipp).catch((thrown) => thrown);
    expect(error.message).toContain('It said: "No Doe^Jane X918819"');
    expect(causeForLog(error)).toMatch(/^(?!.*Jane).*status C000/);
  });

  it('says how long it waited', async () => {
    const peer = { ...(await scriptedPeer({})).peer, timeouts: { answerMs: 100 } };
    expectFitForOperator(await findStudies(peer, 'US', STUDY.ipp).catch((error) => error.message), /silent for 0.1 s/);
  });
});

describe('a failed echo', () => {
  it('says that the connection was refused', async () => {
    const peer = { ...PEER, port: await freePort() };
    expectFitForOperator(await echo(peer, 'US').catch((error) => error.message), /refused the connection/);
  });

  it('gives the status', async () => {
    const { peer } = await scriptedPeer({ request: ({ reply }) => reply(0x0122) });
    expectFitForOperator(await echo(peer, 'US').catch((error) => error.message), /status 0122/);
  });
});

describe('a move', () => {
  it('goes to our AE title, by unique keys and nothing else', async () => {
    const { peer, requests } = await scriptedPeer({ request: ({ reply }) => reply(0) });
    await moveSeries(peer, 'US', STUDY, '1.1.1');
    expect(String(requests[0].command.get(DESTINATION)).trim()).toBe('US');
    expect(requests[0].keys()).toEqual({
      [Tags.QueryRetrieveLevel]: 'SERIES',
      [Tags.StudyInstanceUID]: '1.1',
      [Tags.SeriesInstanceUID]: '1.1.1',
    });
  });

  it('is never sent with an empty key', async () => {
    const { peer, seen } = await scriptedPeer({});
    await expect(moveSeries(peer, 'US', STUDY, '')).rejects.toThrow(/needs a UID at each level/);
    expect(seen).toEqual([]);
  });

  it.each([
    [{ status: 0xa801 }, /does not know US as a destination \(status A801\)/],
    [{ status: 0xa702 }, /could not deliver.*firewall/],
    [{ status: 0xb000, completed: 0, failed: 5 }, /could not deliver/],
    [{ status: 0xb000, completed: 7, failed: 2, warning: 1 }, /failed to send 2 of 10/],
    [{ status: 0xb000 }, /failures or warnings/],
    [{ status: 0, completed: 9, failed: 1 }, /failed to send 1 of 10/],
    [{ status: 0, completed: 0, failed: 0 }, /found no images/],
    [{ status: 0xfe00, completed: 4 }, /cancelled/],
    [{ status: 0xc000 }, /registered as a move destination.*firewall.*still holds/],
  ])('that ends %j is explained', (result, cause) => {
    expectFitForOperator(explainMove({ ...result, comment: QUOTING[COMMENT] }, PEER, 'US'), cause);
  });

  it('that succeeds without counts needs no explaining', () => {
    expect(explainMove({ status: 0 }, PEER, 'US')).toBeNull();
  });
});
