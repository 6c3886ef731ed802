/** Ends a command, with the message that IDCAMS has for the cause. */
export class CommandFailure extends Error {
  constructor(
    id: string,
    text: string,
    readonly conditionCode = 12,
  ) {
    super(`${id} ${text}`);
  }
}

/** A mistake in the deck itself. The command is bypassed. */
export class SyntaxFault extends CommandFailure {
  constructor(id: string, text: string, line: number) {
    super(id, `${text} (LINE ${line})`);
  }
}
