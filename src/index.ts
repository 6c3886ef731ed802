export { type ErrorCode, type NativeStatus, RecfsError } from './base/errors.js';
export {
  type Copybook,
  type CopybookOptions,
  type CopybookRecord,
  type CopybookValue,
  copybook,
  type Field,
} from './codec/copybook/copybook.js';
export type { FieldDifference } from './fixture/diff/copybook-fields.js';
export type { Difference, DiffOptions } from './fixture/diff/diff.js';
export type { FaultSpec } from './fixture/inject.js';
export type { Fixture } from './fixture/schema.js';
export * from './mvs/allocation/constants.js';
export type { DynallocRequest, TextUnit } from './mvs/allocation/request.js';
export type { AllocationInfo, Svc99Request } from './mvs/allocation/svc99.js';
export type { DatasetListing } from './mvs/catalog/listing.js';
export type { IdcamsResult } from './mvs/idcams/idcams.js';
export type { MvsJob } from './mvs/job.js';
export type { Statistics } from './mvs/library/statistics.js';
export type { DcbInfo, FileData } from './mvs/stdio/fldata.js';
export type { DatasetHandle } from './mvs/stdio/handle.js';
export type { JobOptions } from './mvs/system.js';
export { KEY_EQ, KEY_EQ_BWD, KEY_FIRST, KEY_GE, KEY_LAST, RBA_EQ, RBA_EQ_BWD } from './mvs/vsam/position.js';
export { type FileSpecMethods, fileSpec } from './paths/file-spec/file-spec.js';
export { type ChildrenOptions, VmsPath, type WalkOptions } from './paths/objects/path.js';
export type { LinesOptions, OpenMode, SpewOptions, TextOptions } from './paths/objects/path-file.js';
export type { PathClass, PathName, PathPart } from './paths/objects/path-name.js';
export type { PathSyntax } from './paths/objects/route.js';
export type { VmsProcess } from './paths/process.js';
export { SEEK_CUR, SEEK_END, SEEK_SET, type Whence } from './stream/access/access.js';
export type { Data, Handle } from './stream/handle.js';
export type { StreamOptions } from './stream/node-streams.js';
export type { CopyOptions } from './transfer/copy.js';
export type { CopybookSource } from './transfer/copybook/option.js';
export type { ExportOptions } from './transfer/export.js';
export type { ImportOptions } from './transfer/import/import.js';
export * from './vms/exports.js';
export { type Listing, openVolume, type Volume, type VolumeOptions } from './volume.js';
