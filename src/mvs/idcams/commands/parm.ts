import { type Item, Parameters } from '../syntax/parameters.js';
import type { Margins } from '../syntax/scanner.js';

/** TEST and GRAPHICS concern IDCAMS's own traces and the printer's chain. */
export function parm(margins: Margins, items: readonly Item[], line: number): void {
  const given = new Parameters(items, 'MARGINS/MAR() GRAPHICS/GRAPH() TEST()', line);
  const columns = given.pair('MARGINS');
  if (!columns) return;
  if (columns[0] < 1 || columns[1] <= columns[0])
    throw given.bad('MARGINS', 'the left margin is at least 1, and the right one beyond it');
  margins.columns = columns;
}
