import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { study } from '../../support/node.js';
import { dimseArchive } from './moody.js';

it("keeps no name of the archive's series descriptions, or of a note, in the index", async () => {
  const { pull, node } = await dimseArchive(study({ description: 'EPAULE DROITE OS PROF Zwahlen Jeudessai' }), {});
  expect(await pull({ wish: { note: 'Jeudessai 17.4.52 B2' } })).toMatchObject({
    said: expect.stringContaining('Cut from the note'),
    outcome: 'complete',
    series: [{ description: 'EPAULE DROITE OS' }],
  });
  node.store.db.purge();
  expect(readFileSync(path.join(node.store.stateDir, 'index.sqlite'), 'latin1')).not.toMatch(
    /Zwahlen|Jeudessai|17\.4\.52/,
  );
});
