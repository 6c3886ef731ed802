export const flat = (...records) => ({ recfm: 'FB', lrecl: 4, records });
export const keyed = (...records) => ({ org: 'KSDS', lrecl: 4, key: { offset: 0, length: 2 }, records });
export const names = (vol) => vol.list().map(({ name }) => name);
