import { cobol, runJcl } from 'recfs/jcl';
import { describe, expect, test } from 'vitest';
import { hasProgram, testVolume } from '../../support.js';

const STORAGE = `01 X PIC 99 VALUE 7. 01 ONE PIC 9 VALUE 1. 01 NONE PIC 9 VALUE 0. 01 B PIC S9(4) COMP VALUE 7.
  01 TENTHS PIC 99V9 COMP-3 VALUE 21.3. 01 RATE PIC 9V99 VALUE 5.25. 01 FINE PIC 9V9(4) VALUE 1.0001.
  01 APPROX COMP-2 VALUE 1. 01 G VALUE '103050'. 05 T PIC 9V9 OCCURS 3.
  01 R0 PIC S9(6). 01 R2 PIC S9(6)V99. 01 SHOWN PIC -(6)9.99.
  LOCAL-STORAGE SECTION. 01 OWN PIC 9 VALUE 1.`;

async function shownBy(statements) {
  const text = `IDENTIFICATION DIVISION. PROGRAM-ID. P RECURSIVE. DATA DIVISION. WORKING-STORAGE SECTION. ${STORAGE}
    PROCEDURE DIVISION. ${statements.join('\n')} GOBACK.`;
  const programs = { P: cobol(text, { flags: ['-free'] }) };
  const job = await runJcl(testVolume(), '//J JOB\n//S EXEC PGM=P', { programs });
  expect(job.retcode, job.log).toBe('CC 0000');
  return job.sysout('S', 'SYSOUT').trim().split(/\s+/);
}

// The results are worked out from IBM's rules for intermediate results. A sum or a product keeps all its decimal
// places. A quotient keeps those of the dividend less the divisor's, or the most that the result or any operand but a
// divisor has, if that is more. ROUNDED gives the result one place more.
describe.skipIf(!hasProgram('cobc'))('intermediate results', () => {
  async function check(cases) {
    const shown = await shownBy(
      Object.keys(cases).map(
        (statement) => `${statement} MOVE ${/R\d/.exec(statement)} TO SHOWN DISPLAY SHOWN`,
      ),
    );
    expect(Object.fromEntries(Object.keys(cases).map((statement, n) => [statement, shown[n]]))).toEqual(
      cases,
    );
  }

  test('a sum or a product loses no digit', () =>
    check({
      'COMPUTE R2 = TENTHS - (332 + X)': '-317.70',
      'COMPUTE R2 = X * 1.05 + ONE + X': '15.35',
      'ADD X ONE 0.25 0.5 X ONE GIVING R2': '16.75',
      'SUBTRACT X 0.25 ONE FROM TENTHS GIVING R2': '13.05',
      'COMPUTE R0 = RATE * FINE * 10000 + ONE': '52506.00',
    }));

  test('a subscript does not disturb the other operands', () =>
    check({
      'ADD RATE TO T (ONE) MOVE T (1) TO R2': '6.20',
      'SUBTRACT FINE FROM T (ONE + ONE) MOVE T (2) TO R2': '1.90',
      'MOVE 3 TO X MULTIPLY T (X) BY T (ONE + ONE) MOVE T (2) TO R2': '9.50',
      'DIVIDE T (X) INTO T (ONE + ONE) MOVE T (2) TO R2': '1.90',
      'DIVIDE T (ONE) BY T (X) GIVING R2 REMAINDER R0': '1.24',
    }));

  test('a quotient keeps the places that IBM gives it', () =>
    check({
      'COMPUTE R0 = X / 2 * 2': '6.00',
      'COMPUTE R0 = B / 2 * 2': '6.00',
      'COMPUTE R2 = ONE / 3 * 300': '99.00',
      'COMPUTE R2 ROUNDED = ONE / 3 * 300': '99.90',
      'COMPUTE R2 = OWN / 3 * 300': '99.00',
      'COMPUTE R2 = 300 * (ONE / 3)': '99.00',
      'COMPUTE R2 = ONE / 3 * 300 + FINE': '100.99',
      'COMPUTE R2 = ONE / FINE * 100': '99.00',
      'COMPUTE R0 = RATE * RATE / X * 1000': '3937.00',
      'COMPUTE R0 = T (ONE) / T (ONE + 1) * 100': '30.00',
      'COMPUTE R2 = (1 + RATE / 12) ** 2 * 100': '204.49',
      'COMPUTE R2 ROUNDED = 2 * ONE / 3': '0.67',
      'COMPUTE R2 = NONE / 3 * 300 + ONE': '1.00',
      'MOVE 5 TO R2 COMPUTE R2 = X / NONE * 2 ON SIZE ERROR ADD 1 TO R2 END-COMPUTE': '6.00',
    }));

  test('a floating-point operand, or a power that is not whole, keeps every place', () =>
    check({
      'COMPUTE R2 ROUNDED = APPROX / 3 * 300': '100.00',
      'COMPUTE R2 ROUNDED = (ONE / 16) ** 0.5 * 100': '25.00',
    }));

  test('a condition follows the same rules', async () => {
    const conditions = [
      'X / 2 * 2 = X',
      'X / 2 = 3',
      'X / 2 = 3.5',
      'X = 1 OR ONE / 3 * 3 = 0',
      'X + 0.5 + X > 14',
    ];
    const shown = await shownBy(conditions.map((is) => `IF ${is} DISPLAY 'YES' ELSE DISPLAY 'NO' END-IF`));
    expect(shown).toEqual(['NO', 'YES', 'YES', 'YES', 'YES']);
  });
});
