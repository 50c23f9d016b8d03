import { createRequire } from 'node:module';

export const requireModule = (name: string): unknown => createRequire(process.execPath)(name);
