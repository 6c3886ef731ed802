// What is changed in the C that cobc writes. A pattern starts a line or holds a bare quote, so no literal can match.

import { CLOSE } from './fcd.js';
import { withUpperCalls } from './names.js';
import { withCutQuotients } from './quotients.js';
import { withGreatestLengths } from './receivers.js';
import { END_DECLARATION, refusal } from './refusals.js';
import { withSortCalls } from './sort-calls.js';

const FILE_STATEMENTS = ['open', 'close', 'read', 'read_next', 'start', 'write', 'rewrite', 'delete'];

/** The routines that runner.c and numbers.c stand in front of, while libcob keeps its own. */
const WRAPPED = {
  cob_stop_run: 'recfs_stop_run',
  cob_move: 'recfs_move',
  cob_decimal_div: 'recfs_decimal_div',
  cob_decimal_get_field: 'recfs_store',
};

const withOperands = (names: string[], parameters: string, operands: string) =>
  names.map((name) => `#define ${name}(${parameters}) ${name} (${operands})`);

/** It takes the place of the line that includes libcob.h. */
const HEADER = [
  ...Object.entries(WRAPPED).map(([routine, wrapper]) => `#define ${routine} ${wrapper}`),
  '#include <libcob.h>',
  'extern cob_file *recfs_file;',
  'extern cob_field recfs_released;',
  'int recfs_fh (unsigned char *, FCD3 *);',
  'void recfs_collate (cob_file *, const unsigned char *), recfs_transfer (cob_file *);',
  'cob_field *recfs_zeroed (cob_field *), *recfs_value (cob_field *, int), *recfs_divisor (cob_field *, int);',
  END_DECLARATION,
  ...FILE_STATEMENTS.map(
    (name) =>
      `#define cob_extfh_${name}(fh, f, ...) (recfs_file = f, cob_extfh_${name} (fh, f, __VA_ARGS__))`,
  ),
  // numbers.c sees each operand first. Slot 0 is for a value that is used at once, as a subscript of another may be.
  ...withOperands(['cob_get_int', 'cob_get_llint'], 'f', 'recfs_value (f, 0)'),
  ...withOperands(['cob_decimal_set_field'], 'd, f', 'd, recfs_value (f, 0)'),
  ...withOperands(['cob_add_int', 'cob_sub_int'], 'f, ...', 'recfs_zeroed (f), __VA_ARGS__'),
  ...withOperands(['cob_add', 'cob_sub', 'cob_mul'], 'f, g, o', 'recfs_zeroed (f), recfs_value (g, 1), o'),
  ...withOperands(['cob_div'], 'f, g, o', 'recfs_zeroed (f), recfs_divisor (recfs_value (g, 1), o), o'),
  ...withOperands(
    ['cob_div_quotient'],
    'f, g, q, o',
    'recfs_value (f, 2), recfs_divisor (recfs_value (g, 1), o), q, o',
  ),
  // The name of a program that comes from a field is put in upper case too.
  ...withOperands(
    ['cob_call_field', 'cob_cancel_field'],
    'f, ...',
    'cob_intr_upper_case (0, 0, f), __VA_ARGS__',
  ),
  // libcob's own reads the host's clock.
  `#define cob_intr_seconds_past_midnight() cob_intr_seconds_from_formatted_time (\\
    &(cob_field){6, (cob_u8_t *)"hhmmss", &(cob_field_attr){COB_TYPE_ALPHANUMERIC}}, cob_intr_current_date (9, 6))`,
].join('\n');

const CORRECTIONS: readonly (readonly [RegExp, string])[] = [
  [/^#include <libcob\.h>$/m, HEADER],
  // GnuCOBOL resets an INITIAL program, and with it RETURN-CODE, just before it returns that.
  [
    /^ {2}(\w+ \(-1[^;\n]*\);)\s*\/\* Program return \*\/\s*return (\w+);/gm,
    '{ int code = $2; $1 return code; }',
  ],
  // CANCEL would close files without the handler.
  [/^\s+cob_close \(\w+, NULL, COB_CLOSE_NORMAL, 1\);/gm, ';'],
  // Now it closes each one just before it frees it. So an EXTERNAL file, which belongs to the whole run, stays open.
  [
    /^ +cob_(?:file_free|file_destroy|cache_free) \(&?(h_\w+)/gm,
    `if ($1->extfh_ptr) cob_extfh_close (recfs_fh, $1, NULL, ${CLOSE.cancel}, 0);\n$&`,
  ],
  // NATIVE is the same as no sequence, with which a SORT takes the volume's order.
  [/^( +module->collating_sequence = )cob_native;/gm, '$1NULL;'],
  // libcob would drop what is displayed on its device 3, the card punch.
  [/^ +cob_display \(3,/gm, `${refusal('DISPLAY UPON SYSPUNCH is not supported')} $&`],
  // libcob writes a report's lines without the handler.
  [/^\s+cob_report_initiate \(/gm, `${refusal('Report Writer is not supported')} $&`],
];

export function corrected(code: string): string {
  return CORRECTIONS.reduce(
    (text, [wrong, right]) => text.replace(wrong, right),
    withSortCalls(withUpperCalls(withCutQuotients(withGreatestLengths(code)))),
  );
}
