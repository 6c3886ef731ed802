import { runAll } from '../stream/access.js';
import type { RecordSink, RecordSource } from '../stream/records.js';
import { StoredFile } from '../stream/stored-file.js';
import { checkAttributes, type FileAttributes } from './attributes.js';
import type { CreateOptions } from './creation.js';
import { sinkFor, sourceFor } from './formats.js';
import type { Found, Lookup } from './lookup.js';
import { addFile, openExisting } from './open-file.js';

/** Creates a version from what `fill` puts, all or nothing. */
export function loadFile(
  lookup: Lookup,
  text: string,
  attributes: FileAttributes,
  options: CreateOptions,
  fill: (sink: RecordSink) => void,
): Found {
  const given = checkAttributes(text, attributes);
  return lookup.change(text, () => {
    const found = addFile(lookup, text, given, options);
    const file = new StoredFile(lookup.store, found.entry.content as number);
    runAll([() => fill(sinkFor({ ...found, file })), () => file.close(false)]);
    return found;
  });
}

export function openSource(lookup: Lookup, text: string): RecordSource {
  return sourceFor(openExisting(lookup, text, 'read'));
}
