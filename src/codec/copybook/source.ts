import { RecfsError } from '../../base/errors.js';

export interface Token {
  text: string;
  readonly line: number;
}

/** A mistake in a copybook, which remembers how far reading got. */
export class SourceError extends RecfsError {
  constructor(
    readonly line: number,
    cause: string,
  ) {
    super('EINVAL', `copybook line ${line}: ${cause}`);
  }
}

const MAX_CHARACTERS = 1 << 20;
const INDICATOR = 6;
const MARGIN = 72;
const CARD = 80;
const LISTING_CONTROL = /^(?:(?:EJECT|SKIP[123])\.?$|>> ?SOURCE\b)/i;

export function linesOf(text: string): string[] {
  if (text.length > MAX_CHARACTERS)
    throw new RecfsError('EINVAL', `copybook: the text is over ${MAX_CHARACTERS} characters`);
  if (text.includes('\0'))
    throw new RecfsError(
      'EINVAL',
      'copybook: the text holds NUL characters; if it is UTF-16, read it as such',
    );
  const end = text.endsWith('\x1a') ? -1 : undefined;
  return text.slice(text.startsWith('\ufeff') ? 1 : 0, end).split(/\r\n|[\r\n\x85]/);
}

/** A line with tab stops every eight columns. */
function cardOf(line: string): string {
  let added = 0;
  return line.replace(/\t/g, (_, index: number) => {
    const width = 8 - ((index + added) % 8);
    added += width - 1;
    return ' '.repeat(width);
  });
}

/** The readings worth trying, likeliest first: true is fixed format. */
export function formatsOf(lines: readonly string[]): boolean[] {
  const code = lines
    .map((line) => cardOf(line).trimEnd())
    .filter((card) => !card.trimStart().startsWith('*') && !/^.{6}[*/]/.test(card))
    .filter((card) => !LISTING_CONTROL.test(card.trim()));
  const startsEarly = (card: string) =>
    !' -Dd'.includes(card[INDICATOR] ?? ' ') || /^ *\d\d? +[^\s\d]/.test(card.slice(0, INDICATOR));
  if (code.some(startsEarly)) return [false];
  return code.some((card) => card.length > CARD) ? [false, true] : [true, false];
}

/** Splits `code` into words. With `joined`, the first carries on the last word. Returns any quote left open. */
function scan(code: string, line: number, words: Token[], joined: boolean, openQuote: string): string {
  let quote = openQuote;
  let word = joined ? words.at(-1) : undefined;
  for (let i = 0; i < code.length; i++) {
    const character = code[i] as string;
    if (quote) {
      if (character === quote) quote = '';
    } else if (character === '*' && code[i + 1] === '>') {
      break;
    } else if (character.trim() === '') {
      word = undefined;
      continue;
    } else if (character === '"' || character === "'") {
      quote = character;
    }
    if (!word) {
      word = { text: '', line };
      words.push(word);
    }
    word.text += character;
  }
  return quote;
}

/** The words of each entry, without separators. Literals keep their quotes and letter case. */
export function sentencesOf(lines: readonly string[], fixed: boolean): Token[][] {
  const words: Token[] = [];
  let quote = '';
  let cut = false;
  const unclosed = () => new SourceError(words.at(-1)?.line ?? 1, 'a literal has no closing quote');
  for (const [index, line] of lines.entries()) {
    const card = fixed ? cardOf(line) : line;
    const indicator = fixed ? (card[INDICATOR] ?? ' ') : ' ';
    const code = (
      fixed ? card.slice(INDICATOR + 1, MARGIN).padEnd(MARGIN - INDICATOR - 1) : card
    ).trimStart();
    const start = card.trimStart()[0];
    if (code === '' || start === '*' || start === '/' || '*/Dd'.includes(indicator)) continue;
    if (LISTING_CONTROL.test(code.trimEnd()) || LISTING_CONTROL.test(card.trim())) continue;
    const joined = indicator === '-';
    if (quote && !(joined && code[0] === quote)) throw unclosed();
    quote = scan(quote ? code.slice(1) : code, index + 1, words, joined, quote);
    cut = fixed && card.slice(MARGIN).trim() !== '';
  }
  if (quote) throw unclosed();

  const sentences: Token[][] = [];
  let sentence: Token[] = [];
  for (const { text, line } of words) {
    const bare = '.,;'.includes(text.at(-1) as string) ? text.slice(0, -1) : text;
    if (bare) sentence.push({ text: /['"]/.test(bare) ? bare : bare.toUpperCase(), line });
    if (text.endsWith('.') && sentence.length > 0) {
      sentences.push(sentence);
      sentence = [];
    }
  }
  const last = sentence.at(-1);
  if (last && cut) throw new SourceError(last.line, 'the entry has no period before column 73');
  return last ? [...sentences, sentence] : sentences;
}
