import type { Attributes, Parts, Visitor } from './parts.js';
import { strikes } from './styles.js';

/** A stretch of a cell's text. One without a font of its own takes the cell's. */
export interface Run {
  text: string;
  isStruck?: boolean;
}

/** Gathers the runs of one string after another, whether shared or written in the cell. */
export class RunReader implements Visitor {
  private runs: Run[] = [];
  private isStruck: boolean | undefined;
  private isInText = false;
  private isPhonetic = false;

  open(name: string, attributes: Attributes): void {
    if (name === 'rPr') this.isStruck = false;
    else if (name === 'rPh') this.isPhonetic = true;
    else if (name === 't') this.isInText = !this.isPhonetic;
    else if (strikes(name, attributes)) this.isStruck = true;
  }

  text(escaped: string): void {
    if (!this.isInText) return;
    const text = escaped.replace(/_x([\dA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    this.runs.push({ text, isStruck: this.isStruck });
  }

  close(name: string): void {
    if (name === 't') this.isInText = false;
    else if (name === 'r') this.isStruck = undefined;
    else if (name === 'rPh') this.isPhonetic = false;
  }

  take(): Run[] {
    return this.runs.splice(0);
  }
}

export async function readSharedStrings(parts: Parts, part: string | undefined): Promise<Run[][]> {
  const [strings, reader] = [[] as Run[][], new RunReader()];
  if (part === undefined) return strings;
  await parts.visit(part, {
    open: (name, attributes) => reader.open(name, attributes),
    text: (text) => reader.text(text),
    close: (name) => (name === 'si' ? strings.push(reader.take()) : reader.close(name)),
  });
  return strings;
}
