// One run of a program, as Node sees it: its calls, and how it ended.

import { RecfsError } from '../../../base/errors.js';
import type { Abend } from '../../abend.js';
import type { Step } from '../../step.js';
import { OK } from '../files/status.js';
import type { Executable } from './compile.js';
import { abendOf } from './endings.js';
import { Answers, type Call, type Listener, type Note } from './protocol.js';
import { Selects } from './selects.js';
import { Terminal } from './terminal.js';

/** A halfword that gives the length, and then the text. */
function parmOf({ parm }: Step): Buffer {
  if (/[\u0100-\uffff]/.test(parm))
    throw new RecfsError('EILSEQ', "a COBOL program's PARM must be in ISO-8859-1");
  const bytes = Buffer.from(`\0\0${parm}`, 'latin1');
  bytes.writeUInt16BE(parm.length);
  return bytes;
}

export class Session implements Listener {
  readonly answers = new Answers();
  readonly selects: Selects;
  readonly terminal: Terminal;
  /** RETURN-CODE, once the program has come to a normal end. */
  returnCode: number | undefined;
  /** The abend that the program asked for. */
  abend: Abend | undefined;

  constructor(
    private readonly step: Step,
    { units }: Executable,
  ) {
    this.selects = new Selects(step, units);
    this.terminal = new Terminal(step);
  }

  call(call: Call): void {
    this.selects.call(call, this.answers);
  }

  note(note: Note): void {
    const number = Number(note.words[0]);
    if (note.file !== 0) this.selects.note(note);
    else if (note.subject === 'parm') this.answers.add({ ...OK, record: parmOf(this.step) }, number);
    else if (note.subject === 'accept')
      this.answers.add({ ...OK, record: this.terminal.accept(number) }, number);
    else if (note.subject === 'return') this.returnCode = number;
    else this.abend = abendOf(note);
  }
}
