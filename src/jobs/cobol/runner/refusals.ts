// The C that ends a program when it does what a step may not.

/** runner.c defines it. */
export const END_DECLARATION = 'void recfs_end (const char *, const char *, int);';

/** A statement that ends the program with this message. */
export const refusal = (message: string) => `recfs_end ("refused", "${message}", 0);`;

/** libcob's routines that would reach the host's files or start a process, with their names in COBOL. */
const REFUSED = {
  cob_open: 'a file that has another handler',
  cob_sys_extfh: 'EXTFH',
  cob_delete_file: 'DELETE FILE',
  cob_sys_system: 'SYSTEM',
  cob_sys_fork: 'CBL_GC_FORK',
  cob_sys_open_file: 'CBL_OPEN_FILE',
  cob_sys_create_file: 'CBL_CREATE_FILE',
  cob_sys_read_file: 'CBL_READ_FILE',
  cob_sys_write_file: 'CBL_WRITE_FILE',
  cob_sys_close_file: 'CBL_CLOSE_FILE',
  cob_sys_delete_file: 'CBL_DELETE_FILE',
  cob_sys_copy_file: 'CBL_COPY_FILE',
  cob_sys_rename_file: 'CBL_RENAME_FILE',
  cob_sys_check_file_exist: 'CBL_CHECK_FILE_EXIST',
  cob_sys_change_dir: 'CBL_CHANGE_DIR',
  cob_sys_create_dir: 'CBL_CREATE_DIR',
  cob_sys_delete_dir: 'CBL_DELETE_DIR',
  cob_sys_chdir: 'C$CHDIR',
  cob_sys_mkdir: 'C$MAKEDIR',
  cob_sys_copyfile: 'C$COPY',
  cob_sys_file_info: 'C$FILEINFO',
  cob_sys_file_delete: 'C$DELETE',
};

/** Linked into a program, these take the place of libcob's own. */
export function refusals(): string {
  const routines = Object.entries(REFUSED).map(
    ([routine, name]) =>
      `void ${routine}(void) { ${refusal(`${name} is refused: a step reaches only its DDs`)} }`,
  );
  return [END_DECLARATION, ...routines, ''].join('\n');
}
