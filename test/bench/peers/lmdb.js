// lmdb-js with binary keys and values, in one transaction. Its fast reads reuse one Buffer for every record.
import { open } from 'lmdb';
import { fold, KEY_LENGTH, UPDATED_BYTE } from '../data.js';

async function using(path, readOnly, work) {
  const db = open({
    path,
    noSubdir: true,
    readOnly,
    encoding: 'binary',
    keyEncoding: 'binary',
    mapSize: 2 ** 28,
  });
  const result = work(db);
  await db.close();
  return result;
}

export function loadKeyed(path, records) {
  return using(path, false, (db) =>
    db.transactionSync(() => {
      for (const record of records) db.putSync(record.subarray(0, KEY_LENGTH), record, { append: true });
    }),
  );
}

export function readKeyed(path, keys) {
  return using(path, true, (db) => {
    let sum = 0;
    for (const key of keys) sum = fold(sum, db.getBinaryFast(key));
    return sum;
  });
}

export function browseKeyed(path) {
  return using(path, true, (db) => {
    let sum = 0;
    for (const { value } of db.getRange()) sum = fold(sum, value);
    return sum;
  });
}

export function updateKeyed(path, keys) {
  return using(path, false, (db) =>
    db.transactionSync(() => {
      let sum = 0;
      for (const key of keys) {
        const record = db.getBinary(key);
        record[UPDATED_BYTE]++;
        db.putSync(key, record);
        sum = fold(sum, record);
      }
      return sum;
    }),
  );
}
