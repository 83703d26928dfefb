// One series of each kind in the benchmark, through `import` and the unmodified classifier.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { DISEASES } from '../../../bench/classification/diseases.js';
import { FIXATIONS, LOOK_ALIKES, PROSTHESES, SPACERS } from '../../../bench/classification/implants.js';
import { importTrial } from '../../../bench/classification/import-trial.js';
import { SOURCES } from '../../../bench/classification/patients.js';
import { described, type Trial } from '../../../bench/classification/trial.js';
import { trialsOf } from '../../../bench/classification/trials.js';
import { loadScan } from '../../../bench/support/real-ct.js';
import { createPipelineWorker } from '../../../src/pipeline/worker.js';
import { describeWith } from '../../support/needs.js';

const worker = createPipelineWorker();
afterAll(() => worker.close());

const sourceOf = (folder: string) => SOURCES.find((source) => source.folder.endsWith(folder))!;

describeWith(['real CT'], 'a real shoulder', () => {
  const trials: Trial[] = [];
  beforeAll(async () => {
    trials.push(...(await trialsOf(sourceOf('trunk-arms-up'), 1)));
  });
  const outcomeOf = async (family: string, header: string) =>
    importTrial(
      trials.findLast((trial) => trial.family === family && trial.header === header)!,
      worker,
    );

  it.each([...Object.keys({ ...DISEASES, ...FIXATIONS, ...PROSTHESES }), 'arthrogram', 'short phantom'])(
    'with %s is filed right with a blank header',
    async (family) => expect(await outcomeOf(family, 'blank')).toMatchObject({ outcome: 'right' }),
  );

  it.each(Object.keys(LOOK_ALIKES))('with a %s is filed right or held', async (family) => {
    expect((await outcomeOf(family, 'blank')).outcome).not.toBe('wrong');
  });

  it.each(['both shoulders', 'derived copy', 'bright padding'])('as %s is filed right', async (family) => {
    expect(await outcomeOf(family, 'hospital')).toMatchObject({ outcome: 'right' });
  });

  it.each([...Object.keys(SPACERS), 'cut shoulder', 'map or MIP'])(
    'as %s is not filed, though described as a shoulder',
    async (family) => {
      expect(await outcomeOf(family, 'hospital')).toMatchObject({ outcome: 'held' });
    },
  );
});

describeWith(['real CT'], 'a real scan of something else', () => {
  const imported = async (folder: string, series: string, right: string[]) => {
    const attributes = described('EPAULE G', series);
    const scan = await loadScan(sourceOf(folder).folder);
    return importTrial({ scan, attributes, right, besideShoulder: right.length > 0 }, worker);
  };

  it.each([
    ['hip-left', '', '11'],
    ['gantry-tilt', '', '11'],
    ['chest-spine-metal', '', '8'],
    ['chest-arms-down', 'THORAX', '8'],
    ['elbow-left-bent', '', '6'],
    ['elbow-right-bent', 'EPAULE G', '6'],
  ])('%s, called "%s" in a shoulder study, takes label %s', async (folder, series, label) => {
    expect(await imported(folder, series, [`left ${label}`])).toEqual({ outcome: 'right', said: `left ${label}` });
  });

  it.each(['hip-left', 'scapula-only', 'upper-arm', 'shoulders-acromia-at-edge'])(
    '%s, called EPAULE G, opens no case',
    async (folder) => {
      expect(await imported(folder, 'EPAULE G', [])).toMatchObject({ outcome: 'held' });
    },
  );

  it.each(['short elbow', 'straight elbow'])('a %s of 60 to 80 mm takes label 6', async (family) => {
    const trials = await trialsOf(sourceOf('elbow-left-bent'), 1);
    expect(
      await importTrial(
        trials.find((trial) => trial.family === family && trial.header === 'misleading')!,
        worker,
      ),
    ).toMatchObject({ outcome: 'right' });
  });
});
