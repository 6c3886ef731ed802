import { z } from 'zod';
import { unlessMissing } from '../../base/errors.js';
import { codepageOf } from '../codepage.js';
import { type Item, restKey, valueFormat } from './layout.js';
import { type Format, isDecimalString } from './picture.js';
import { type Storage, valueBytes } from './values.js';

function valueSchema(format: Format): z.ZodType {
  if (format.type === 'text') return z.string().max(format.length);
  if (format.type === 'float') return z.number();
  // Whether a number fits is the same on every machine.
  const storage: Storage = { page: codepageOf('UTF-8'), littleEndian: false, floats: 'ieee', signs: 'ascii' };
  const fits = (value: unknown) => unlessMissing(() => valueBytes(value, format, storage)) !== undefined;
  const message = 'expected a number that fits the picture';
  return isDecimalString(format) ? z.string().refine(fits, message) : z.int().refine(fits, message);
}

/** The shape of one occurrence of `item`, as it is decoded. */
export function schemaOf(item: Item): z.ZodType {
  const format = valueFormat(item);
  if (format) return valueSchema(format);
  const shape: Record<string, z.ZodType> = {};
  for (const area of item.areas) {
    const shared = area.items.length > 1;
    for (const child of area.items) {
      const one = schemaOf(child);
      const all = child.occurs ? z.array(one).min(child.occurs.min).max(child.occurs.max) : one;
      shape[child.key] = shared ? all.nullish() : child.filler ? all.optional() : all;
    }
    if (shared) shape[restKey(area)] = z.string().optional();
  }
  return z.strictObject(shape);
}
