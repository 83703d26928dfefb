// Puts what people type, and what the parser objects to, into each other's words.

/** `help pull` means `pull --help`. */
export const withHelpFlag = (words: string[]): string[] =>
  words[0] === 'help' ? [...words.slice(1), '--help'] : words;

/** The parser only counts the arguments that are missing, so their names are taken from the command's help. */
export function usageMessage(complaint: string, help: string): string {
  const [, command = 'shoulderdb', argument] = /^(shoulderdb(?: [a-z]+)*)(?: <(\w+))?/.exec(help) ?? [];
  const meaning = new RegExp(`^Positionals:[^]*?^ +${argument} +([^[]+)`, 'm').exec(help)?.[1];
  const message =
    meaning && complaint.startsWith('Not enough non-option arguments')
      ? `The argument <${argument}> is missing: ${meaning.charAt(0).toLowerCase()}${meaning.slice(1)}`
      : complaint.replace(/^Not enough arguments following: (.*)/, '--$1 needs a value');
  const sentence = message.replace(/\s*\n\s*/g, ' ').trim();
  return `${sentence.replace(/([^.?])$/, '$1.')} See \`${command} --help\`.`;
}
