import { amendedTarget, cleanedNote, noteOf, remarksAt, seriesFileAfresh } from '../../curate/amend.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { identifiersOf } from '../../pipeline/anonymise/identifiers.js';
import { cleanNote } from '../../pipeline/anonymise/note.js';
import { derivationOfFiles } from '../../pipeline/classify/derivation-of-files.js';
import { describeDerivation, overruled, rulingOn } from '../../pipeline/classify/derivation.js';
import { writing } from '../../pipeline/context.js';
import { targetsFor, type Target } from '../../pipeline/filing/targets.js';
import { sourcesOf } from '../../pipeline/judge/assess.js';
import { factsOf } from '../../pipeline/judge/facts.js';
import { assessAfresh, objectionTo } from '../../pipeline/review/accept.js';
import { copiesChangedBy, mergeTargets, placementsOf } from '../../pipeline/review/targets.js';
import { siblingsOf, stackRow } from '../../pipeline/review/waiting.js';
import { textOf } from '../../scase/causes.js';
import { propose } from '../../scase/matching/propose.js';
import { ctFolderName } from '../../scase/names.js';
import { readmeLine, type ReadmeEntry } from '../../scase/readme.js';
import { remarksOn } from '../../scase/remarks.js';
import type { Choices, Findings, Proposal } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { hasCause } from '../../scase/causes.js';
import { readKey } from '../../store/key.js';
import { requireMarker } from '../../store/tree/marker.js';
import { findFiledSeries } from '../browse/filed.js';
import { UsageError } from '../errors.js';
import type { Node } from '../node.js';
import { stackId } from './decide.js';

/** What accepting or amending with some choices would do. */
export interface Forecast {
  /** The choices, with what they leave open filled in. */
  proposal: Proposal;
  /** Empty where the choices do not settle it. */
  folders: { case: string; isNew: boolean; folder: string; readmeLine: string }[];
  /** What is missing or wrong in the choices. */
  problem: string | null;
}

type Facts = Pick<ReadmeEntry, 'pixelSpacing' | 'slices' | 'note'> & {
  replaces?: boolean;
  remarksFor: (target: Target) => string[];
};

async function forecastOf(
  { store }: Node,
  guess: Proposal,
  facts: Facts,
  finding: () => Promise<(Target & { folder?: string })[]>,
): Promise<Forecast> {
  try {
    const targets = await finding();
    const folders = targets.map((target) => {
      const { scase, label, seriesClass, copy, folder = ctFolderName(scase, label) } = target;
      const slices = facts.replaces
        ? Math.max(facts.slices, copy?.row.slices ?? 0)
        : facts.slices + (copy?.row.slices ?? 0);
      return {
        case: scase.id,
        isNew: !store.cases.get(scase.id),
        folder,
        readmeLine: readmeLine({ ...facts, slices, folder, seriesClass, remarks: facts.remarksFor(target) }),
      };
    });
    const [{ scase, seriesClass }] = targets as [Target];
    return {
      folders,
      problem: null,
      proposal: { case: folders[0]!.isNew ? 'new' : scase.id, group: scase.group, side: scase.side, ...seriesClass },
    };
  } catch (error) {
    return { proposal: guess, folders: [], problem: causeOf(error) };
  }
}

/** A set-aside stack is classified only when someone takes an interest in it. */
function classifyNow(node: Node, row: StackRow): Promise<Findings> {
  return writing(node, async (context) => {
    const known = stackRow(node.store, row.id).findings;
    if (known) return known;
    const { findings, fingerprint, causes } = await assessAfresh(context, row);
    if (!findings) throw new Error(textOf(causes));
    node.store.stacks.setFindings(row.id, findings, fingerprint);
    return findings;
  });
}

/** It does not wait for the tree's writer, so a new case's number is a forecast. */
export async function forecastAccept(node: Node, id: string, choices: Choices): Promise<Forecast> {
  const { store } = node;
  const row = stackRow(store, stackId(id));
  if (!row.fileable) throw new UsageError(`Series ${id} is not a CT stack that can be filed.`);
  const findings = row.findings ?? (await classifyNow(node, row));
  const context = {
    ...node,
    tree: { key: (await readKey(store.stateDir)) ?? new Uint8Array(), marker: await requireMarker(store.dataDir) },
  };
  const file = await readDicom(store.spool.pathOf(store.instances.ofStack(row.id)[0]?.file ?? ''));
  const header = headerOf(file);
  const facts = factsOf(
    context,
    { ...row, patient: store.instances.ofStack(row.id)[0], names: [header.patient.name] },
    [{ findings, causes: [] }, ...siblingsOf(store, row)],
  );
  const { note } = cleanNote(choices.note ?? facts.wish.note ?? '', identifiersOf(file));
  const paths = sourcesOf(store, store.instances.ofStack(row.id)).map((source) => source.path);
  const derivation = describeDerivation(
    overruled(await derivationOfFiles(paths), rulingOn(findings, choices.hounsfield)),
  );
  const remarksFor = ({ scase, seriesClass, copy }: Target): string[] =>
    remarksOn({
      ...{ findings, seriesClass, side: scase.side },
      derivation: [...new Set([...(copy?.file?.derivation ?? []), ...derivation])],
    });
  const replaces = Boolean(choices.replace && row.versionOf?.length);
  return forecastOf(
    node,
    propose(facts, findings, choices),
    { pixelSpacing: header.plane?.spacing[0] ?? 0, slices: row.slices, note, remarksFor, replaces },
    async () => {
      // A CT folder that was missing may be back, which only accepting will show.
      const objection = objectionTo(
        choices,
        (row.causes ?? []).filter(({ kind }) => kind !== 'filed-copy' && kind !== 'other-case'),
      );
      if (objection) throw new Error(objection);
      const own = await copiesChangedBy(store, replaces ? row.versionOf! : row.extendsSeries);
      return own.length > 0
        ? mergeTargets(store, own, findings, choices, hasCause(row.causes ?? [], 'version'))
        : targetsFor(store, placementsOf(facts, choices), facts.patient, header);
    },
  );
}

export async function forecastAmend(node: Node, folder: string, choices: Choices): Promise<Forecast> {
  const { store } = node;
  const { scase, row } = findFiledSeries(store, folder);
  const note = choices.note === undefined ? await noteOf(store, scase, row) : cleanedNote(choices.note, scase).note;
  const unknown = {
    anatomy: null,
    kernel: null,
    stage: row.label.startsWith('p') ? 'postop' : 'preop',
    phantoms: false,
  } as const;
  const guess = { case: scase.id, group: scase.group, side: scase.side, ...(row.seriesClass ?? unknown), ...choices };
  const file = await seriesFileAfresh(store, scase, row);
  const remarksFor = (target: Target): string[] => remarksAt(target, file);
  const facts = { pixelSpacing: row.scan.pixelSpacing ?? 0, slices: row.slices, note, remarksFor };
  return forecastOf(node, guess, facts, async () => [await amendedTarget(node, row, choices)]);
}
