// Tests run the tables, the forms and the compiled code that the build ships. From source, the library cannot find them.
import * as fs from 'node:fs';
import * as zlib from 'node:zlib';
import { fileReader, PREBUILT_NAME, prebuilt, usePrebuilt } from '../../jit/prebuilt.js';

// This runs before each test file, and a process may run many.
if (!prebuilt()) usePrebuilt(() => fileReader(fs, () => zlib, new URL(`../../dist/${PREBUILT_NAME}`, import.meta.url)));
