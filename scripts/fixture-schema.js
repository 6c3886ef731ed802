// Writes fixture.schema.json from the zod schema in dist/. With --print, prints it instead.
import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { fixtureSchema } from '../dist/fixture/schema.js';

function override({ zodSchema, jsonSchema }) {
  const { type, valueType } = zodSchema._zod.def;
  // Buffers and parsed copybooks cannot be written in a file.
  if (type === 'custom' && !jsonSchema.type) jsonSchema.not = {};
  // A bare `NAME:` in YAML is an entry with nothing in it.
  if (type === 'record' && valueType._zod.def.type === 'object')
    jsonSchema.additionalProperties = { anyOf: [jsonSchema.additionalProperties, { type: 'null' }] };
}

const schema = z.toJSONSchema(fixtureSchema(), {
  io: 'input',
  target: 'draft-7',
  unrepresentable: 'any',
  override,
});
const text = `${JSON.stringify({ title: 'recfs fixture', ...schema }, null, 2)}\n`;
if (process.argv.includes('--print')) process.stdout.write(text);
else writeFileSync(new URL('../fixture.schema.json', import.meta.url), text);
