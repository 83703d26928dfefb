import { readFileSync } from 'node:fs';
import { headerOf } from '../../src/dicom/read-header.js';
import { readDicom } from '../../src/dicom/read.js';
import { onePerPdu, pdvs, RELEASE, ScriptedSender, store, storeCommand } from '../support/scripted-sender.js';
import type { Site } from '../support/site.js';

export async function imageOf(file: string) {
  const dicom = await readDicom(file);
  const [uid, dataset] = [headerOf(dicom).sopInstanceUid, readFileSync(file).subarray(dicom.datasetOffset)];
  return {
    dataset,
    whole: store(uid, dataset),
    /** A complete message, whose dataset ends within the pixels. */
    damaged: store(uid, dataset.subarray(0, -100)),
    /** A message whose last fragment never comes. */
    begun: (bytes: number) =>
      onePerPdu([...pdvs(1, 'command', storeCommand(uid)), pdvs(1, 'data', dataset, bytes)[0]!]),
  };
}

export async function associated(port: number) {
  const sender = await ScriptedSender.connect(port);
  await sender.associate();
  return sender;
}

/** Sends each file on an association of its own, and gives the different statuses. */
export async function sendSingly(port: number, files: string[], form: 'whole' | 'damaged' = 'whole') {
  const statuses = new Set<number | undefined>();
  for (const file of files) {
    const sender = await associated(port);
    statuses.add(await sender.status((await imageOf(file))[form]));
    await sender.send(RELEASE).rest();
  }
  return [...statuses];
}

export const slicesIn = (site: Site) => site.tree().filter((file) => /^P\/.*\.dcm$/.test(file)).length;
