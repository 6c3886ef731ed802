import { locate, quote, RecfsError } from '../../base/errors.js';
import type { Copybook } from '../../codec/copybook/copybook.js';
import { parseJson } from '../../codec/json.js';
import type { RecordSink } from '../../stream/whole-file.js';
import { objectToRecord } from '../copybook/option.js';

const MAX_OBJECT_LENGTH = 2 ** 24;

/** Parses JSON. A number with more digits than a double keeps is given as its text. */
export function parseExactJson(text: string): unknown {
  const value = parseJson(text);
  if (!/\d[\d.]{15}/.test(text)) return value;
  let quoted = false;
  const exact = text.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') quoted = !quoted;
    return quoted || token.length < 16 ? token : `"${token}"`;
  });
  return JSON.parse(exact);
}

/** What may follow, by what has been read outside the objects. `{` stands for a whole object. */
const GRAMMAR: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  start: { '{': 'lines', '[': 'opened' },
  lines: { '{': 'lines' },
  opened: { '{': 'element', ']': 'closed' },
  element: { ',': 'comma', ']': 'closed' },
  comma: { '{': 'element' },
  closed: {},
};

/** The text of each object of an array or of JSON Lines, and its first line. Only one is held at a time. */
function* objectTexts(pieces: Iterable<string>): Generator<[text: string, line: number]> {
  let [state, held, previous] = ['start', '', ''];
  let [line, first, depth] = [1, 1, 0];
  let [quoted, escaped] = [false, false];
  const refuse = (at: number, cause: string) => new RecfsError('EINVAL', `line ${at}: ${cause}`);
  for (const piece of pieces) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at] as string;
      if (character === '\r' || (character === '\n' && previous !== '\r')) line++;
      previous = character;
      if (quoted) {
        quoted = escaped || character !== '"';
        escaped = !escaped && character === '\\';
      } else if (depth > 0) {
        if (character === '"') quoted = true;
        else if (character === '{') depth++;
        else if (character === '}' && --depth === 0) {
          yield [held + piece.slice(start, at + 1), first];
          held = '';
        }
      } else if (character.trim() !== '') {
        const next = GRAMMAR[state]?.[character];
        if (!next)
          throw refuse(
            line,
            `unexpected ${quote(character)}; give a JSON array of objects, or one object a line`,
          );
        state = next;
        if (character === '{') [depth, start, first] = [1, at, line];
      }
    }
    if (depth > 0) held += piece.slice(start);
    if (held.length > MAX_OBJECT_LENGTH) break;
  }
  if (depth > 0) throw refuse(first, 'not valid JSON: the object that starts here is not closed');
  if (!['start', 'lines', 'closed'].includes(state))
    throw refuse(line, 'not valid JSON: the array is not closed');
}

/** Stores each object of a JSON array, or of JSON Lines, as a record. */
export function readJson(pieces: Iterable<string>, sink: RecordSink, book: Copybook): void {
  for (const [text, line] of objectTexts(pieces)) {
    try {
      sink.put(objectToRecord(parseExactJson(text), book, sink.shape));
    } catch (error) {
      // The parser counts lines from the start of the object.
      const inner = error instanceof RecfsError && /^line (\d+): /.exec(error.message);
      if (!inner) throw locate(error, `line ${line}`);
      throw new RecfsError(
        error.code,
        `line ${line + Number(inner[1]) - 1}: ${error.message.slice(inner[0].length)}`,
      );
    }
  }
}

export function* jsonLines(objects: Iterable<unknown>): Generator<string> {
  for (const object of objects) yield `${JSON.stringify(object)}\n`;
}
