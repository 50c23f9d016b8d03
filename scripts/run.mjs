// Runs a TypeScript script: node scripts/run.mjs SCRIPT
import { importTypeScript } from './import-typescript.mjs';

await importTypeScript(process.argv[2]);
