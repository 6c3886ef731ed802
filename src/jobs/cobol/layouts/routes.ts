// The statements and clauses by which bytes pass unchanged from one item to another.

import { once } from '../../../base/once.js';
import { Callees } from './callees.js';
import { copy, type Route, sizeOf, vaguely } from './flow.js';
import { type DataItem, family } from './items.js';
import { type Operand, operandsOf, wordsAfter } from './operands.js';
import type { Place } from './places.js';
import type { Program } from './program.js';
import { Storage } from './storage.js';

/** The intrinsic functions whose result holds bytes of their arguments. */
const PASSES_BYTES = /^(?:TRIM|REVERSE|(?:UPPER|LOWER)-CASE|CONCAT(?:ENATE)?|SUBSTITUTE(?:-CASE)?|MAX|MIN)$/;
const NO_ARGUMENT = /^(?:BY|REFERENCE|CONTENT|VALUE|OPTIONAL|UNSIGNED|ALL|FUNCTION)$/;
const ANY_PROGRAM = '*';

const isWord = ({ names }: Operand, pattern: RegExp) => pattern.test(names[0] as string);

function textOf(words: readonly string[]): string {
  const text = words
    .join(' ')
    .replace(/ ?([(:]) /g, '$1')
    .replaceAll(' )', ')');
  return text.length > 70 ? `${text.slice(0, 67)}...` : text;
}

function argumentsOf(words: readonly string[]): Operand[] {
  const all = operandsOf(wordsAfter(words, 'USING'));
  const end = all.findIndex((operand) => isWord(operand, /^(?:RETURNING|GIVING|EXCEPTION|OVERFLOW)$/));
  return all.slice(0, end < 0 ? undefined : end).filter((operand) => !isWord(operand, NO_ARGUMENT));
}

/** The storage of `programs`, with all the links within it. The main program comes first. */
export function linkedStorage(programs: readonly Program[]): Storage {
  const storage = new Storage(programs);
  for (const program of programs) new Routes(storage, program, program === programs[0]).link();
  storage.linkJunctions();
  return storage;
}

class Routes {
  readonly #callees = once(() => new Callees(this.program));

  constructor(
    readonly storage: Storage,
    readonly program: Program,
    readonly main: boolean,
  ) {}

  link(): void {
    const { program, storage } = this;
    const share = (name: string, place: Place | undefined, text: string) => {
      if (!place) return;
      const all = { ...place, end: place.area.length };
      storage.junction(name).storage(all, { text });
      storage.junction(name).view(all, { text });
    };
    for (const record of program.items.records)
      if (record.clauses.includes('EXTERNAL'))
        share(`EXTERNAL ${record.name}`, this.#whole(record), `EXTERNAL ${record.name}`);
    for (const file of program.externalFiles)
      share(`EXTERNAL ${file}`, storage.recordOf(program, file), `EXTERNAL ${file}`);
    for (const files of program.sameAreas)
      for (const file of files)
        share(`${program.name} SAME ${files[0]}`, storage.recordOf(program, file), 'SAME RECORD AREA');
    for (const words of program.statements) this.#statement(words);
  }

  #whole(item: DataItem | undefined): Place | undefined {
    return this.storage.placeOf(this.program, item);
  }

  #place(operand: Operand | undefined): Place | undefined {
    const place = operand && this.#whole(this.program.find(operand.names));
    if (!place || !operand.part) return place;
    const { start, length } = operand.part;
    const part = { ...place, kind: 'text', justified: false } as const;
    if (start === undefined || place.vague) return vaguely(part);
    const first = place.start + start - 1;
    return { ...part, start: first, end: length === undefined ? place.end : first + length };
  }

  /** The items whose bytes an operand yields. */
  #sources(operand: Operand | undefined): Place[] {
    const place = this.#place(operand);
    if (place || !operand || !isWord(operand, PASSES_BYTES)) return place ? [place] : [];
    return operandsOf(operand.within).flatMap((inner) => this.#sources(inner).map(vaguely));
  }

  /** A MOVE that converts a number carries no bytes. A JUSTIFIED target lines them up at its end. */
  #move(from: Place | undefined, to: Place | undefined, route: Route): void {
    if (!from || !to) return;
    const kinds = [from.kind, to.kind];
    if (kinds.includes('number') && !kinds.includes('group')) return;
    const spare = sizeOf(to) - sizeOf(from);
    if ((spare > 0 && to.slides) || (spare < 0 && from.slides)) copy(vaguely(from), to, route);
    else if (!to.justified || from.vague) copy(from, to, route);
    else
      copy(
        { ...from, start: from.start - Math.min(spare, 0) },
        { ...to, start: to.start + Math.max(spare, 0) },
        route,
      );
  }

  #moveAll(source: readonly string[], targets: readonly Operand[], text: string): void {
    const operand = operandsOf(source).find((each) => !isWord(each, NO_ARGUMENT));
    const named = (each: Operand | undefined) =>
      !each?.part && this.program.find(each?.names ?? [])?.level !== 66;
    for (const from of this.#sources(operand))
      for (const target of targets)
        this.#move(from, this.#place(target), { text, plain: named(operand) && named(target) });
  }

  #corresponding(from: DataItem | undefined, to: DataItem | undefined, route: Route): void {
    const fields = (group: DataItem | undefined) =>
      group?.children.filter(
        ({ name, clauses }) =>
          name !== 'FILLER' && !clauses.includes('REDEFINES') && !clauses.includes('OCCURS'),
      ) ?? [];
    const targets = new Map(fields(to).map((field) => [field.name, field]));
    for (const field of fields(from)) {
      const target = targets.get(field.name);
      if (field.children.length > 0 && target?.children.length) this.#corresponding(field, target, route);
      else this.#move(this.#whole(field), this.#whole(target), route);
    }
  }

  /** Each source has a known place in the target until one is cut at a delimiter. */
  #string(words: readonly string[], route: Route): void {
    const [target, ...rest] = operandsOf(wordsAfter(words, 'INTO'));
    const to = this.#place(target);
    if (!to) return;
    let start = to.start;
    let known = !rest.some((operand) => isWord(operand, /^POINTER$/));
    let waiting: Operand[] = [];
    const flush = (whole: boolean) => {
      for (const operand of waiting) {
        for (const from of this.#sources(operand))
          if (start < to.end) copy(from, { ...to, start, vague: to.vague || !known }, route);
        const item = this.program.find(operand.names);
        const place = this.#place(operand);
        const computed = place?.vague || (operand.part && operand.part.length === undefined);
        const length = place
          ? sizeOf(place)
          : /^["']([^"']*)["']$/.exec(operand.names[0] as string)?.[1]?.length;
        const varies = item && family(item).some(({ clauses }) => clauses.includes('DEPENDING'));
        known &&= whole && !computed && !varies && length !== undefined;
        if (known) start += length as number;
      }
      waiting = [];
    };
    let delimited = false;
    for (const operand of operandsOf(words.slice(1, words.indexOf('INTO')))) {
      if (isWord(operand, NO_ARGUMENT)) continue;
      if (delimited) flush(isWord(operand, /^SIZE$/));
      else if (!isWord(operand, /^DELIMITED$/)) waiting.push(operand);
      delimited = isWord(operand, /^DELIMITED$/);
    }
    flush(true);
  }

  /** What follows BY or TO can land anywhere in the one item of an INSPECT, or in those of an INITIALIZE. */
  #replacing(operands: readonly Operand[], single: boolean, route: Route): void {
    const end = single ? 1 : operands.findIndex((each) => isWord(each, /^REPLACING$/));
    for (const [index, operand] of operands.entries()) {
      const from = isWord(operand, /^(?:BY|TO)$/) && this.#place(operands[index + 1]);
      if (!from || from.kind === 'number') continue;
      for (const target of operands.slice(0, end)) this.#move(vaguely(from), this.#place(target), route);
    }
  }

  /** The programs that a CALL can reach. */
  #called(words: readonly string[]): string[] {
    const [, literal] = /^["'](.*?) *["']$/.exec(words[1] ?? '') ?? [];
    if (literal !== undefined) return [literal.toUpperCase()];
    const [operand] = operandsOf(words.slice(1));
    const item = operand && !operand.part ? this.program.find(operand.names) : undefined;
    const place = this.#whole(item);
    const plain = item && place?.kind === 'text' && !place.vague;
    return (plain && this.#callees().of(item, sizeOf(place))) || [ANY_PROGRAM];
  }

  #call(words: readonly string[], route: Route): void {
    const callees = this.#called(words);
    for (const [index, operand] of argumentsOf(words).entries()) {
      const pointed = this.#addressed(operand);
      if (pointed) {
        this.storage.pointTo(pointed, route);
        if (this.program.linkage.has(operand.names[1] as string)) this.storage.base(pointed, route);
      }
      for (const place of this.#sources(operand)) {
        // A group may describe more than the argument, which is then only its first field.
        const rest = place.vague ? place : { ...place, end: place.area.length };
        for (const callee of callees) {
          this.storage.junction(`${callee} ${index} item`).storage(place, route);
          this.storage.junction(`${callee} ${index} group`).storage(rest, route);
        }
      }
    }
  }

  #entry(names: readonly string[], words: readonly string[]): void {
    for (const [index, operand] of argumentsOf(words).entries()) {
      const place = this.#place(operand);
      if (!place) continue;
      const all = { ...place, end: place.area.length };
      const kind = place.kind === 'group' ? 'group' : 'item';
      for (const name of names) this.storage.junction(`${name} ${index} ${kind}`).view(all);
    }
  }

  #addressed(operand: Operand): Place | undefined {
    return operand.names[0] === 'ADDRESS'
      ? this.#place({ ...operand, names: operand.names.slice(1) })
      : undefined;
  }

  #set(words: readonly string[], route: Route): void {
    let target = true;
    for (const operand of operandsOf(words)) {
      if (isWord(operand, /^TO$/)) target = false;
      const place = this.#addressed(operand);
      if (place && target) this.storage.base({ ...place, end: place.area.length }, route);
      else if (place) this.storage.pointTo(place, route);
    }
  }

  #sort(words: readonly string[], route: Route): void {
    const { program, storage } = this;
    const work = storage.recordOf(program, words[1] ?? '');
    let giving = false;
    for (const word of words.slice(2)) {
      giving ||= word === 'GIVING';
      const file = storage.recordOf(program, word);
      this.#move(giving ? work : file, giving ? file : work, route);
    }
  }

  #statement(words: readonly string[]): void {
    const { program } = this;
    const [verb, subject = ''] = words;
    const text = textOf(words);
    const after = (word: string) => operandsOf(wordsAfter(words, word));
    switch (verb) {
      case 'MOVE':
        if (!/^CORR(?:ESPONDING)?$/.test(subject)) this.#moveAll(words.slice(1), after('TO'), text);
        else
          for (const { names } of after('TO'))
            this.#corresponding(program.find(after(subject)[0]?.names ?? []), program.find(names), { text });
        break;
      case 'READ':
      case 'RETURN': {
        const [into] = after('INTO');
        this.#move(this.storage.recordOf(program, subject), this.#place(into), { text, plain: !into?.part });
        break;
      }
      case 'WRITE':
      case 'REWRITE':
      case 'RELEASE':
        this.#moveAll(wordsAfter(words, 'FROM'), after(verb).slice(0, 1), text);
        break;
      case 'STRING':
        this.#string(words, { text });
        break;
      case 'UNSTRING':
        for (const from of this.#sources(after(verb).find((each) => !isWord(each, NO_ARGUMENT))))
          for (const target of after('INTO'))
            this.#move(vaguely({ ...from, kind: 'text' }), this.#place(target), { text });
        break;
      case 'INSPECT':
      case 'INITIALIZE':
        this.#replacing(after(verb), verb === 'INSPECT', { text });
        break;
      case 'SORT':
      case 'MERGE':
        this.#sort(words, { text, plain: true });
        break;
      case 'CALL':
        this.#call(words, { text });
        break;
      case 'PROCEDURE':
        // The main program is running, and so cannot be the one that a variable names.
        this.#entry(this.main ? [program.name] : [program.name, ANY_PROGRAM], words);
        break;
      case 'ENTRY':
        this.#entry([subject.slice(1, -1).toUpperCase(), ANY_PROGRAM], words);
        break;
      case 'SET':
        this.#set(words, { text });
        break;
      case 'ALLOCATE': {
        const place = this.#place(after(verb)[0]);
        if (place) this.storage.base(place, { text });
      }
    }
  }
}
