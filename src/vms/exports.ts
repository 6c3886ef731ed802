export type { DefineOptions } from './name-calls.js';
export type { Privilege, Uic } from './protection.js';
export type { FileStatus, VmsListing } from './status.js';
export type { ProcessOptions } from './system.js';
export type { FilenameMode } from './unix-spec.js';
