// cobc keeps a SORT or MERGE from the file handler, so these changes to its C make the calls. The SD becomes a file
// that is opened, written by RELEASE, read by RETURN, and closed.

import type { Reply } from '../declaration.js';

/** Answers the OPEN that stands for a USING or GIVING while records are left. The program then makes it again. */
export const UNFINISHED: Reply = { status: '01' };
/** In SORT-RETURN, it ends the sort at the next RELEASE, RETURN or GIVING. GnuCOBOL ignores it. */
const STOP = 16;

/** This COLLATING SEQUENCE is the volume's order, whatever that of the program is. */
const NATIVE = 'cob_native';

const BEGIN = /^ +cob_file_sort_init \((h_\w+),/gm;
/** `sort_options` only says that it is a MERGE. */
const CALL =
  /^ +cob_file_(sort_(?:init|options|using|giving|close)|release|return)(?:_extfh)? \((h_\w+)(?:, (.*))?\);$/gm;

function transfers(sort: string, files: string, mode: string): string {
  const transfer = (file: string) => `do {
    recfs_transfer (${sort});
    cob_extfh_open (recfs_fh, ${file}, ${mode}, 0, NULL);
  } while (!memcmp (${file}->file_status, "${UNFINISHED.status}", 2));`;
  return (files.match(/\bh_\w+/g) ?? []).map(transfer).join('\n');
}

/** Each SORT notes where it ends and how deep in PERFORMs it stands, so that SORT-RETURN can send the program there. */
export function withSortCalls(code: string): string {
  const sorts = new Set(Array.from(code.matchAll(BEGIN), ([, sort]) => sort));
  const locals = [...sorts].map((sort) => `void *end_${sort} = NULL, *frame_${sort}; int *code_${sort};`);
  let ended = 0;
  const begin = (sort: string, rest: string) => {
    const [, order, register, status] = /^\d+, ([^,]+), ([^,]+), (.+)/.exec(rest) ?? [];
    // Some dialects have no SORT-RETURN.
    return `end_${sort} = &&sorted_${ended}; frame_${sort} = frame_ptr;
      if ((code_${sort} = (int *)${register})) *code_${sort} = 0;
      cob_extfh_open (recfs_fh, ${sort}, COB_OPEN_I_O, 0, ${status});
      ${order === NATIVE ? '' : `recfs_collate (${sort}, ${order});`}`;
  };
  const unlessStopped = (sort: string, statement: string) => {
    const stopped = `end_${sort} && code_${sort} && *code_${sort} == ${STOP}`;
    if (!sorts.has(sort)) return statement;
    return `if (${stopped}) { frame_ptr = frame_${sort}; goto *end_${sort}; } ${statement}`;
  };
  const changed = (_: string, routine: string, sort: string, rest = '') => {
    switch (routine) {
      case 'sort_init':
        return begin(sort, rest);
      case 'sort_using':
        return transfers(sort, rest, 'COB_OPEN_INPUT');
      case 'release':
        return unlessStopped(sort, `cob_extfh_write (recfs_fh, ${sort}, &recfs_released, 0, NULL, 0);`);
      case 'return':
        return unlessStopped(sort, `cob_extfh_read_next (recfs_fh, ${sort}, NULL, 0);`);
      case 'sort_giving':
        return unlessStopped(sort, transfers(sort, rest, 'COB_OPEN_OUTPUT'));
      case 'sort_close':
        return `sorted_${ended++}: end_${sort} = NULL; cob_extfh_close (recfs_fh, ${sort}, NULL, 0, 0);`;
      default:
        return '';
    }
  };
  return code
    .replace(/^ +\/\* Start of function code \*\/$/gm, () => locals.join(' '))
    .replace(CALL, changed);
}
