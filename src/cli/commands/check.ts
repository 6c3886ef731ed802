import { command, type Define, JSON_FLAG, type Reporting } from '../command.js';
import { withProgress } from '../output/progress.js';
import { reading } from '../volumes.js';

export const check: Define = (program, output) =>
  command(program, 'check', 'list any inconsistencies, and exit with 1 if there are some', ['bank.db'])
    .option(...JSON_FLAG)
    .action((path: string, { json }: Reporting) =>
      reading(path, (volume) => {
        const problems = withProgress('checking', volume.check);
        if (problems.length > 0) process.exitCode = 1;
        if (json) output.json(problems);
        else
          for (const line of problems.length > 0 ? problems : [`${path}: no problems found`])
            output.line(line);
      }),
    );
