// npm run bench -- [SECTION ...] [--peer NAME=PATH] [--suite FILE]
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Section } from './measure.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peer: { type: 'string', multiple: true }, suite: { type: 'string', multiple: true } },
});
const known = readdirSync(new URL('sections', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
const unknown = positionals.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`there is no benchmark ${unknown.join(', ')}; choose from ${known.join(', ')}`);
  process.exit(2);
}

const peers = Object.fromEntries(
  (values.peer ?? []).map((peer) => [peer.split('=')[0], resolve(peer.replace(/^[^=]*=/, ''))]),
);
const suites = values.suite ?? [];
console.log('Times are processor seconds of the whole process, unless a table says otherwise.\n');
for (const name of positionals.length > 0 ? positionals : suites.length > 0 ? ['suites'] : known) {
  const section: Section = (await import(`./sections/${name}.js`)).default;
  console.log(`## ${section.title}\n`);
  await section.run({ peers, suites });
}
