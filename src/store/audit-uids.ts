// The UIDs and search texts in the audit log's text. It is edited as text, since a line that a power cut tore holds UIDs too.

/** A torn line has no end, so the next entry follows it on the same line. */
const BEFORE_ENTRY = /(?=\{"version":)/;
const UID_FIELD = /("\w*Uid":")((?:[^"\\\n]|\\.)+)/g;
const DESCRIPTION_FIELD = /("description":")((?:[^"\\\n{]|\\.|\{(?!"version":))+)/g;
const KEYED = '"keyed":true';

function unescaped(text: string): string {
  try {
    return JSON.parse(`"${text}"`) as string;
  } catch {
    return text;
  }
}

export const replaceUids = (text: string, replace: (uid: string) => string | undefined): string =>
  text.replace(UID_FIELD, (whole, field: string, uid: string) => {
    const other = replace(unescaped(uid));
    return other === undefined ? whole : field + other;
  });

export const replaceDescriptions = (text: string, replace: (description: string) => string): string =>
  text.replace(
    DESCRIPTION_FIELD,
    (_, field: string, own: string) => field + JSON.stringify(replace(unescaped(own))).slice(1, -1),
  );

/** Keys the entries that hold a source's own UIDs, and marks them, since a keyed UID looks like any other. */
export const withKeyedUids = (text: string, keyed: (uid: string) => string): string =>
  text
    .split(BEFORE_ENTRY)
    .map((entry) => {
      const changed = entry.includes(KEYED) ? entry : replaceUids(entry, keyed);
      // The mark comes before the UIDs, so that no tear can part them from it.
      return changed === entry ? entry : changed.replace(/"\w*Uid":/, `${KEYED},$&`);
    })
    .join('');
