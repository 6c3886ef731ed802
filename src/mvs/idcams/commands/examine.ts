import { checkDataset } from '../../catalog/check.js';
import { type Command, entryName, refusal, requireEntry } from '../step.js';
import { Parameters } from '../syntax/parameters.js';

const EXAMINE = `NAME() INDEXTEST/ITEST|NOINDEXTEST/NOITEST DATATEST/DTEST|NODATATEST/NODTEST
  ERRORLIMIT/ELIMIT()`;

const TESTS = {
  INDEXTEST: { begins: 'IDC01700I', sound: 'IDC01724I', damaged: 'IDC21701I' },
  DATATEST: { begins: 'IDC01701I', sound: 'IDC01709I', damaged: 'IDC21703I' },
};

/** Index and data are stored as one here, so either test reads and verifies every record. */
export const examine: Command = (step, items, line) => {
  const { listing } = step;
  const { catalog } = step.job;
  const given = new Parameters(items, EXAMINE, line);
  const dataset = requireEntry(step, entryName(given.required('NAME')));
  const { org, recfm } = dataset;
  if (!['KSDS', 'AIX', 'UCAT'].includes(org) && !(org === 'RRDS' && recfm === 'V'))
    throw refusal(dataset.name, `EXAMINE needs a data set that has an index, not a ${org}`);
  const limit = given.number('ERRORLIMIT');
  const tests = (['INDEXTEST', 'DATATEST'] as const).filter(
    (test) => given.flag(test) ?? test === 'INDEXTEST',
  );
  const problems = tests.length > 0 ? catalog.store.snapshot(() => checkDataset(catalog, dataset)) : [];
  for (const test of tests) {
    const { begins, sound, damaged } = TESTS[test];
    listing.print(`${begins} ${test} BEGINS`);
    for (const problem of problems.slice(0, limit)) listing.print(`IDC3009I ** ${problem}`);
    listing.print(
      problems.length > 0
        ? `${damaged} MAJOR ERRORS FOUND BY ${test}`
        : `${sound} ${test} COMPLETE - NO ERRORS DETECTED`,
    );
  }
  return problems.length > 0 ? 8 : 0;
};
