import { readFileSync } from 'node:fs';

/** The text of a file at the package's root. This module lies one folder below it, in src/ and in dist/ alike. */
export function packageFile(name: string): string {
  return readFileSync(new URL(`../${name}`, import.meta.url), 'utf8');
}
