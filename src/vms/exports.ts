export type { VmsFileCalls } from './file-calls.js';
export type { DefineOptions } from './name-calls.js';
export type { Privilege, Uic } from './protection.js';
export type { RecordOptions, VmsHandle } from './rms/handle.js';
export type { FindOptions } from './rms/keyed-access.js';
export type { FileKey } from './rms/keys.js';
export {
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_NDELAY,
  O_NOWAIT,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
} from './rms/open.js';
export type { FileStatus, VmsListing } from './status.js';
export type { ProcessOptions } from './system.js';
export type { FilenameMode } from './unix-spec.js';
