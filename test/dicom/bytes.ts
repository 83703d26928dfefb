// DICOM put together by hand, so that the reader is not judged by our own writer.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { readDicom } from '../../src/dicom/read.js';
import { Tags } from '../../src/dicom/tags.js';
import { SopClass, Syntax } from '../../src/dicom/uids.js';
import { scratch } from '../support/scratch.js';

type Bytes = Buffer | string;

export const OPEN = 0xffffffff;
export const join = (...parts: Bytes[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
export const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const long = (value: number) => words(value & 0xffff, value >>> 16);
const tagBytes = (tag: number) => words(tag >>> 16, tag & 0xffff);

export const implicit = (tag: number, value: Bytes, length = value.length) => join(tagBytes(tag), long(length), value);

export function explicit(tag: number, vr: string, value: Bytes, length = value.length) {
  const size = /O.|SQ|UN|UT/.test(vr) ? join('\0\0', long(length)) : words(length);
  return join(tagBytes(tag), vr, size, value);
}

export const item = (value: Bytes) => implicit(0xfffee000, value);
export const openItem = (value: Bytes) => join(implicit(0xfffee000, value, OPEN), implicit(0xfffee00d, ''));
export const openValue = (...items: Buffer[]) => join(...items, implicit(0xfffee0dd, ''));
export const fragments = (...parts: Buffer[]) =>
  explicit(Tags.PixelData, 'OB', openValue(item(''), ...parts.map(item)), OPEN);

export const PREAMBLE = join(Buffer.alloc(128), 'DICM');
export const meta = (syntax: string) => explicit(Tags.TransferSyntaxUID, 'UI', syntax);
export const part10 = (body: Buffer, syntax: string = Syntax.ExplicitLittle) => join(PREAMBLE, meta(syntax), body);

export const CT_CLASS = explicit(Tags.SOPClassUID, 'UI', `${SopClass.CtImage}\0`);
export const NAME = explicit(Tags.PatientName, 'PN', 'DOE^JANE');

/** A CT header that ends before its pixel data. */
export function imageHead({
  rows = 2,
  columns = 2,
  frames = 1,
  allocated = 16,
  stored = 16,
  high = -1,
  signed = 0,
} = {}) {
  const us = (tag: number, value: number) => explicit(tag, 'US', words(value));
  return join(
    CT_CLASS,
    NAME,
    explicit(Tags.PhotometricInterpretation, 'CS', 'MONOCHROME2 '),
    explicit(Tags.NumberOfFrames, 'IS', `${frames}`.padEnd(8)),
    us(Tags.Rows, rows),
    us(Tags.Columns, columns),
    us(Tags.BitsAllocated, allocated),
    us(Tags.BitsStored, stored),
    us(Tags.HighBit, high < 0 ? stored - 1 : high),
    us(Tags.PixelRepresentation, signed),
  );
}

export const IMAGE = join(imageHead(), explicit(Tags.PixelData, 'OW', words(1, 2, 3, 4)));

const folder = scratch();
let count = 0;

export function save(bytes: Buffer) {
  const file = path.join(folder, `${count++}`);
  writeFileSync(file, bytes);
  return file;
}

export const read = (bytes: Buffer) => readDicom(save(bytes));
