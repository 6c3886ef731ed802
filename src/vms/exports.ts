export type { ProcessOptions, VmsProcess } from './process.js';
export type { FileAttributes, VmsListing } from './system.js';
