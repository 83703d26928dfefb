import { parseDecimal, type Element } from '../../dicom/dataset.js';
import { isDate } from './dates.js';

const DS_LENGTH = 16;
const TEXT_BYTES: Record<string, number> = { CS: 16, SH: 16, LO: 64, PN: 64 };
const INTEGER_RANGES: Record<string, [number, number]> = { US: [0, 0xffff], IS: [-(2 ** 31), 2 ** 31 - 1] };
const TIME = /^([01]\d|2[0-3])([0-5]\d(([0-5]\d|60)(\.\d{1,6})?)?)?$/;

function decimal(text: string): string | null {
  const value = parseDecimal(text);
  if (!Number.isFinite(value)) return null;
  let written = text.replace(',', '.');
  for (let digits = DS_LENGTH; written.length > DS_LENGTH; digits--) {
    const rounded = Number(value.toPrecision(digits));
    written = String(rounded).length <= DS_LENGTH ? String(rounded) : rounded.toExponential();
  }
  return written;
}

function integer(text: string, vr: string): number | null {
  const value = Math.round(parseDecimal(text));
  const [least, most] = INTEGER_RANGES[vr] ?? [0, 0];
  return value >= least && value <= most ? value : null;
}

function date(text: string): string | null {
  const plain = text.replace(/^(\d{4})[./-](\d\d)[./-](\d\d)$/, '$1$2$3');
  return isDate(plain) ? plain : null;
}

function time(text: string): string | null {
  const plain = text.replaceAll(':', '').replace(/[.,](\d{1,6})\d*$/, '.$1');
  return TIME.test(plain) ? plain : null;
}

/** The offset from UTC goes, as the attribute that holds it does. */
function dateTime(text: string): string | null {
  const [day, rest] = [text.slice(0, 8), text.slice(8).replace(/[+-]\d{4}$/, '')];
  const clock = rest && time(rest);
  return isDate(day) && clock !== null ? day + clock : null;
}

/** Makers invent their own codes, so no list is complete. The last check keeps those that are made of known words. */
function code(text: string): string {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '');
  return /^[\w -]*$/.test(plain) ? plain.replaceAll('-', '_').toUpperCase() : '';
}

/** Cut by UTF-8 bytes, which satisfies readers that count bytes and those that count characters. */
export function fitText(text: string, vr: string): string {
  const plain = text.replace(/[\p{Cc}\p{Cs}\\\ufffd]/gu, ' ').trim();
  const limit = TEXT_BYTES[vr] ?? 0;
  if (Buffer.byteLength(plain) <= limit) return plain;
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(limit));
  return plain.slice(0, read).trim();
}

function validValue(text: string, vr: string): string | number | null {
  switch (vr) {
    case 'DS':
      return decimal(text);
    case 'IS':
      return integer(text, vr)?.toString() ?? null;
    case 'US':
      return integer(text, vr);
    case 'FD':
    case 'FL':
      return Number.isFinite(parseDecimal(text)) ? parseDecimal(text) : null;
    case 'DA':
      return date(text);
    case 'TM':
      return time(text);
    case 'DT':
      return dateTime(text);
    case 'CS':
      return code(text);
    case 'SH':
    case 'LO':
      return text;
    default:
      return null;
  }
}

/** An element's values as text, whatever VR the sender claimed for it. Bytes and items give none. */
export function plainValues(element: Element | undefined): string[] {
  if (!element || !Array.isArray(element.value) || element.vr === 'SQ') return [];
  return (element.value as (string | number)[]).map((value) => String(value).trim());
}

/** The values made valid for a VR, or none if one of them cannot be. Text is cut to length later, once it is clean. */
export function validValues(values: string[], vr: string): string[] | number[] {
  const valid = values.map((value) => validValue(value, vr));
  return valid.includes(null) || valid.every((value) => value === '') ? [] : (valid as string[] | number[]);
}
