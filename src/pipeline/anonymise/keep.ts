import { items, type Dataset, type Tag, type Value } from '../../dicom/dataset.js';
import { vrOf } from '../../dicom/dictionary.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { knownCodeIn } from './codes.js';
import type { KeepList, Rule } from './keep-list.js';
import { plainValues, validValues } from './values.js';

/** Whether an item has a value for each Type 1 attribute of its list. */
function isWhole(item: Dataset, list: KeepList): boolean {
  return [...list].every(([tag, rule]) => rule.type !== 1 || item.get(tag)?.value.length);
}

function keptValue(source: Dataset, tag: Tag, rule: Rule, key: Uint8Array): Value {
  const { items: list, only } = rule;
  const count = rule.many ? Infinity : 1;
  if (list) {
    const kept = items(source, tag).map((item) => keep(item, list, key));
    return kept.filter((item) => isWhole(item, list)).slice(0, count);
  }
  if (rule.ours) return knownCodeIn(source)?.get(tag)?.value ?? [];
  const values = plainValues(source.get(tag)).slice(0, count);
  if (rule.remap) return values.filter(Boolean).map((uid) => remapUid(key, uid));
  if (only) return values.map((value) => value.toUpperCase()).filter((value) => only.test(value));
  return validValues(values, vrOf(tag));
}

/** A new dataset with only what the list names. The VRs are our dictionary's, never the sender's. */
export function keep(source: Dataset, list: KeepList, key: Uint8Array): Dataset {
  const kept: Dataset = new Map();
  for (const [tag, rule] of list) {
    const value = source.has(tag) ? keptValue(source, tag, rule, key) : [];
    if (value.length > 0 || rule.type) kept.set(tag, { vr: vrOf(tag), value });
  }
  return kept;
}
