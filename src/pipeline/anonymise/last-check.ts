import { formatTag, items, type Dataset, type Element, type Tag } from '../../dicom/dataset.js';
import { cleanerFor, type Cleaner } from './clean-text.js';
import type { Identifiers } from './identifiers.js';
import type { KeepList, Rule } from './keep-list.js';
import type { TextKind } from './search.js';
import { fitText, plainValues } from './values.js';

/** An identifier stands where it cannot be taken out. The message names the tag, never the value, so it may be logged. */
export class IdentityLeakError extends Error {
  override name = 'IdentityLeakError';

  constructor(readonly tag: Tag) {
    super(
      `${formatTag(tag)} holds a name or number that identifies someone, and the image cannot do without it. ` +
        'Have the attribute corrected at the source, then send the series again.',
    );
  }
}

/** A measurement is never a whole number this long, so only such values are searched. */
const LONG_INTEGER = /^\+?\d{6,}(\.0*)?$/;

/** Cleaning comes before the cut, which could halve a name, and after it, since the cut could leave one. */
function cleanText(text: string, vr: string, kind: TextKind, clean: Cleaner): string {
  return clean(fitText(clean(text, kind), vr), kind);
}

function checkedValues(element: Element, rule: Rule, birthDates: string[], clean: Cleaner): Element['value'] {
  const { vr, value } = element;
  if (rule.remap || vr === 'UI' || vr === 'TM' || rule.only || rule.ours) return value;
  const values = plainValues(element);
  if (vr === 'DA' || vr === 'DT') return values.some((date) => birthDates.includes(date.slice(0, 8))) ? [] : value;
  if (vr === 'CS' || vr === 'SH' || vr === 'LO') {
    const cleaned = values.map((text) => cleanText(text, vr, rule.description ? 'description' : 'technical', clean));
    return cleaned.some(Boolean) ? cleaned : [];
  }
  return values.some((figure) => LONG_INTEGER.test(figure) && clean(figure, 'sentence') !== figure) ? [] : value;
}

/** Takes the identifiers out of what was kept, in place. Gives the Type 1 attributes that this left empty. */
function scrub(dataset: Dataset, list: KeepList, birthDates: string[], clean: Cleaner): Tag[] {
  const emptied: Tag[] = [];
  for (const [tag, element] of dataset) {
    const rule = list.get(tag);
    if (!rule || element.value.length === 0) continue;
    const inner = rule.items;
    element.value = inner
      ? items(dataset, tag).filter((item) => scrub(item, inner, birthDates, clean).length === 0)
      : checkedValues(element, rule, birthDates, clean);
    if (element.value.length > 0) continue;
    if (rule.type === 1) emptied.push(tag);
    if (!rule.type) dataset.delete(tag);
  }
  return emptied;
}

/** Leaves only known words in the text that was kept, and searches all values for the source's identifiers. It takes them out or throws. */
export function lastCheck(kept: Dataset, list: KeepList, identifiers: Identifiers, keepWords: string[] = []): void {
  const [emptied] = scrub(kept, list, identifiers.birthDates, cleanerFor(identifiers, keepWords));
  if (emptied !== undefined) throw new IdentityLeakError(emptied);
}
