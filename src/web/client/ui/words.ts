export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 || noun.endsWith('series') ? '' : 's'}`;

/** In local time, year first. */
export const dayOf = (time: string | number): string => new Date(time).toLocaleDateString('sv');
export const minuteOf = (time: string | number): string => new Date(time).toLocaleString('sv').slice(0, 16);

/** The controls that take the place of flags, where they are not named after them. */
const CONTROLS: Record<string, string> = {
  replace: 'Replace the other version',
  hounsfield: 'It is a true CT',
  'despite-drawn': 'Despite drawn text',
  'crop shoulder': 'Crop to the shoulder',
  'resample MM': 'Resample',
  'case new': 'Case: New',
};

/** Messages are written for the command line too. Here, they name the page's controls and screens instead. */
export const forPage = (message: string): string =>
  message
    .replace(
      /(?<![\w-])--(crop shoulder|resample MM|case new|[a-z][a-z-]*)/g,
      (_, flag: string) => `“${CONTROLS[flag] ?? flag.charAt(0).toUpperCase() + flag.slice(1)}”`,
    )
    .replace(
      /\b([Aa])ccept with (“[^”]+”(?:,? (?:and |or )?“[^”]+”)*)(?=[.,])/g,
      (_, a: string, controls: string) => `${a === 'A' ? 'Choose' : 'choose'} ${controls}`,
    )
    .replace(/`(?:shoulderdb )?review list`/g, 'the inbox')
    .replace(/`(?:shoulderdb )?cases`/g, 'Cases')
    .replace(/`(amend|remove|undo|export)`/g, '$1');
