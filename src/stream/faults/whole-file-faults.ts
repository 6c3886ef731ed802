// Staged faults for transfers, which read and write whole files without a handle.
import type { Faults } from '../../store/staged-faults.js';
import type { RecordSink, RecordSource } from '../whole-file.js';

export function fillWithFaults(
  faults: Faults,
  name: string,
  sink: RecordSink,
  fill: (sink: RecordSink) => void,
): void {
  const put: RecordSink['put'] = (record, slot, framing) => {
    faults.trip(name, 'write');
    sink.put(record, slot, framing);
  };
  fill(faults.armed ? { ...sink, put } : sink);
  faults.trip(name, 'close');
}

/** Opens a source on which faults act. One staged on close shows when the records run out. */
export function sourceWithFaults(faults: Faults, name: string, open: () => RecordSource): RecordSource {
  faults.trip(name, 'open');
  const source = open();
  return {
    shape: source.shape,
    get slot() {
      return source.slot;
    },
    get framing() {
      return source.framing;
    },
    next() {
      const record = source.next();
      faults.trip(name, record ? 'read' : 'close');
      return record;
    },
    close: () => source.close(),
  };
}
