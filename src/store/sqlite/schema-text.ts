// The build puts the text itself in place of this module, so that a program that bundles recfs needs no file.
import { readFileSync } from 'node:fs';

export function schemaText(): string {
  return readFileSync(new URL('../../../schema.sql', import.meta.url), 'utf8');
}
