// npm run bench [-- SECTION...]
import { budgets } from './budgets.js';
import { backends, kinds } from './compiled.js';
import { conformance } from './conformance.js';
import { devices } from './devices.js';
import { calls, control } from './embedding.js';
import { families } from './families.js';
import { kernels } from './kernels.js';
import { memory } from './memory.js';
import { profiles, programs } from './programs.js';
import { start } from './start.js';
import { translation } from './translation.js';

const SECTIONS: Record<string, () => void> = {
  programs,
  profiles,
  kinds: () => kinds('kinds.c'),
  'more-kinds': () => kinds('more-kinds.c'),
  sme: () => kinds('sme.c', ['clang']),
  families,
  backends,
  kernels,
  start,
  budgets,
  calls,
  control,
  devices,
  memory,
  translation,
  conformance,
};

const chosen = process.argv.slice(3);
const unknown = chosen.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`there is no section ${unknown}; there are ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}
for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
  try {
    SECTIONS[name]();
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw error;
    console.error(`the section ${name} needs ${path}, which was not found`);
    process.exitCode = 1;
  }
  console.log();
}
