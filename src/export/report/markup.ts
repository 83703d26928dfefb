export class Markup {
  constructor(readonly text: string) {}
}

type Part = string | number | Markup | Part[];

function textOf(part: Part): string {
  if (Array.isArray(part)) return part.map(textOf).join('');
  return part instanceof Markup ? part.text : String(part).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template that escapes all but what it has made itself. */
export const markup = (fixed: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(String.raw({ raw: fixed }, ...parts.map(textOf)));
