// IBM's compiler keeps only some decimal places of a quotient that an expression goes on to use, so that 7 / 2 * 2
// can be 6. cobc's own imitation also cuts sums and products, so it is turned off, and this change to its C cuts.

/** One call of libcob's decimal arithmetic. It works on a register, such as `d0`. */
interface Operation {
  readonly name: string;
  readonly register: string;
  /** Its other arguments. */
  readonly operands: readonly string[];
  /** Where it ends in the code. */
  readonly end: number;
}

/** The decimal places of a field or a constant. Undefined if it has a floating point, or comes from a function. */
type PlacesOf = (operand: string) => number | undefined;

const OPERATION = /^ +cob_decimal_(set_\w+|add|sub|mul|div|pow|get_field|cmp) \((?=d_?\d+,)/gm;
const ATTRIBUTES = /^static (?:const )?cob_field_attr (a_\d+) =\s+\{(0x\w+), +\d+, +(-?\d+),/gm;
/** A field or literal with its attributes, or a constant register with its literal. */
const DEFINITION =
  /^[ \t]*(?:static )?(?:const )?cob_field (\w+)\s*= \{.*?&(a_\d+)\}|^ +cob_decimal_set_field \((dc_\d+), .*&(c_\d+)\)/gm;
const NAMED = /^(?:\(cob_field \*\))?&?(\w+)$|^COB_SET_DATA \((\w+),|^COB_SET_FLD ?\(.*&(a_\d+)\)$/s;
const FLOATING = { first: 0x13, last: 0x1a };
const ROUNDED = 1;

/** The items of the list in parentheses that starts at `start`, and where the list ends. */
function listAt(code: string, start: number): { items: string[]; end: number } {
  const items: string[] = [];
  let [end, depth, from] = [start, 0, start + 1];
  do {
    const character = code[end++];
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (depth === 0 || (depth === 1 && character === ',')) {
      items.push(code.slice(from, end - 1).trim());
      from = end;
    }
  } while (depth > 0 && end < code.length);
  return { items, end };
}

function placesIn(code: string): PlacesOf {
  const places = new Map<string | undefined, number | undefined>();
  for (const [, name, type, scale] of code.matchAll(ATTRIBUTES))
    if (Number(type) < FLOATING.first || Number(type) > FLOATING.last)
      places.set(name, Math.max(Number(scale), 0));
  for (const [, field, attributes, constant, literal] of code.matchAll(DEFINITION))
    places.set(field ?? constant, places.get(attributes ?? literal));
  const placesOf: PlacesOf = (operand) => {
    const named = NAMED.exec(operand);
    if (named) return places.get(named.slice(1).find(Boolean));
    // A field with a subscript comes last in a list of checks.
    return operand.startsWith('(') ? placesOf(listAt(operand, 0).items.at(-1) ?? '') : undefined;
  };
  return placesOf;
}

/** Each statement or comparison begins by loading the first register. */
function expressionsIn(code: string): Operation[][] {
  const expressions: Operation[][] = [];
  for (const { 0: call, 1: name = '', index } of code.matchAll(OPERATION)) {
    const { items, end } = listAt(code, index + call.length - 1);
    const [register = '', ...operands] = items;
    if (name.startsWith('set_') && /^d_?0$/.test(register)) expressions.push([]);
    expressions.at(-1)?.push({ name, register, operands, end });
  }
  return expressions;
}

/** What a register holds. `quotient` is the division that has just made it. */
interface Value {
  readonly places: number;
  readonly loaded?: boolean;
  readonly quotient?: Operation;
}

/**
 * Follows an expression in which a quotient has at least `least` places. Gives the places of each quotient that is
 * used further, and the most that a result or an operand other than a divisor has, which IBM calls dmax.
 * Undefined for an expression that IBM works out in floating point.
 */
function follow(expression: readonly Operation[], placesOf: PlacesOf, least: number) {
  const registers = new Map<string, Value>();
  const cuts = new Map<Operation, number>();
  let most = 0;
  const used = (register: string, counts: boolean) => {
    const { places, loaded, quotient } = registers.get(register) ?? {
      places: placesOf(register) ?? 0,
      loaded: true,
    };
    if (quotient) cuts.set(quotient, places);
    if (loaded && counts) most = Math.max(most, places);
    return places;
  };
  for (const operation of expression) {
    const { name, register, operands } = operation;
    const [operand = '', options] = operands;
    if (name.startsWith('set_') || name === 'get_field') {
      const places = name.endsWith('_field') ? placesOf(operand) : 0;
      if (places === undefined) return undefined;
      if (name === 'get_field') most = Math.max(most, places + (Number(options) & ROUNDED));
      else registers.set(register, { places, loaded: true });
      continue;
    }
    const [left, right] = [used(register, true), used(operand, name !== 'div' && name !== 'pow')];
    if (name === 'pow' && right > 0) return undefined;
    if (name === 'div')
      registers.set(register, { places: Math.max(left - right, least), quotient: operation });
    else registers.set(register, { places: name === 'mul' ? left + right : Math.max(left, right) });
  }
  return { cuts, most };
}

export function withCutQuotients(code: string): string {
  if (!code.includes('cob_decimal_div')) return code;
  const placesOf = placesIn(code);
  const cuts = expressionsIn(code).flatMap((expression) => {
    const least = follow(expression, placesOf, 0)?.most;
    return least === undefined ? [] : [...(follow(expression, placesOf, least)?.cuts ?? [])];
  });
  let from = 0;
  const pieces = cuts
    .sort(([one], [other]) => one.end - other.end)
    .map(([{ register, end }, places]) => {
      const before = code.slice(from, end);
      from = end;
      // The test spares the scale that marks a division by zero.
      return `${before}, ${register}->scale > ${places} ? cob_decimal_align (${register}, ${places}) : (void)0`;
    });
  return pieces.join('') + code.slice(from);
}
