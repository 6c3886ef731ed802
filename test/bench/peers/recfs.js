import { KEY_EQ, openVolume } from 'recfs';
import { fold, KEY_LENGTH } from '../data.js';

const NAME = "//'BENCH.DATA'";

export function writeSequential(path, records) {
  const vol = openVolume(path);
  const file = vol.mvs.mvsopen(NAME, `wb,type=record,recfm=FB,lrecl=${records[0].length}`);
  for (const record of records) file.writeRecord(record);
  vol.close();
}

export function readSequential(path) {
  const vol = openVolume(path, { readonly: true });
  let sum = 0;
  for (const record of vol.mvs.mvsopen(NAME, 'rb,type=record').records()) sum = fold(sum, record);
  vol.close();
  return sum;
}

export function loadKeyed(path, records) {
  const vol = openVolume(path);
  const cluster = { org: 'KSDS', lrecl: records[0].length, key: { offset: 0, length: KEY_LENGTH } };
  vol.seed({ datasets: { 'BENCH.DATA': cluster } });
  const file = vol.mvs.mvsopen(NAME, 'wb,type=record');
  for (const record of records) file.writeRecord(record);
  vol.close();
}

export function readKeyed(path, keys) {
  const vol = openVolume(path, { readonly: true });
  const { mvsopen, vsamlocate } = vol.mvs;
  const file = mvsopen(NAME, 'rb,type=record');
  let sum = 0;
  for (const key of keys) if (vsamlocate(file, key, KEY_LENGTH, KEY_EQ)) sum = fold(sum, file.readRecord());
  vol.close();
  return sum;
}
