import { failure, testVolume } from '../support.js';

/** A volume and its default job's calls, with short ways to write and read whole files. */
export function setUp(datasets = {}, options = {}) {
  const vol = testVolume({ datasets }, options);
  const using = (name, mode, action) => {
    const handle = vol.mvs.mvsopen(name, mode);
    try {
      return action(handle);
    } finally {
      handle.close();
    }
  };
  return {
    ...vol.mvs,
    vol,
    put: (name, mode, ...chunks) => using(name, mode, (handle) => chunks.map((chunk) => handle.write(chunk))),
    text: (name) => using(name, 'r', (handle) => handle.readText()),
    stored: (name) =>
      using(name, 'rb,type=record', (h) => [...h.records()].map((record) => h.decode(record))),
  };
}

/** The code and C errno of what `action` throws. */
export function status(action) {
  const { code, native } = failure(action);
  return [code, native.errno];
}
