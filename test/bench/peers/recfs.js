import { KEY_EQ, openVolume } from 'recfs';
import { fold, KEY_LENGTH, startNode, UPDATED_BYTE } from '../data.js';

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

export const browseKeyed = readSequential;

export function updateKeyed(path, keys) {
  const vol = openVolume(path);
  const { mvsopen, vsamlocate, vsamupdate } = vol.mvs;
  const file = mvsopen(NAME, 'rb+,type=record');
  let sum = 0;
  for (const key of keys) {
    vsamlocate(file, key, KEY_LENGTH, KEY_EQ);
    const record = file.readRecord();
    record[UPDATED_BYTE]++;
    vsamupdate(file, record);
    sum = fold(sum, record);
  }
  vol.close();
  return sum;
}

export function writeLines(path, lines) {
  const vol = openVolume(path);
  const file = vol.mvs.mvsopen(NAME, 'w,recfm=FB,lrecl=80');
  for (const line of lines) file.writeRecord(line);
  vol.close();
}

export function readLines(path) {
  const vol = openVolume(path, { readonly: true });
  let characters = 0;
  for (const line of vol.mvs.mvsopen(NAME).lines()) characters += line.length;
  vol.close();
  return characters;
}

export function cloneAndRead(path, times) {
  const vol = openVolume(path, { readonly: true });
  let sum = 0;
  for (let i = 0; i < times; i++) {
    const clone = vol.clone();
    sum = fold(sum, clone.mvs.mvsopen(NAME, 'rb,type=record').readRecord());
    clone.close();
  }
  vol.close();
  return sum;
}

export function start(path, times) {
  startNode("import { openVolume } from 'recfs'; openVolume(process.argv[1]).close();", times, path);
}
