// The build puts the text itself in place of this module, so that a program that bundles recfs needs no file.
import { readFileSync } from 'node:fs';

export function runnerTexts(): string[] {
  return ['runner.c', 'numbers.c'].map((name) => readFileSync(new URL(name, import.meta.url), 'utf8'));
}
