// Prebuilt code names natives and tables whose modules a short run may never need.

import { floatLinkNamed } from '../runtime/floats/links.js';
import { type Link, linkNamed, type Native } from '../runtime/links.js';
import '../runtime/memory-operations.js';
import '../runtime/services.js';
import '../runtime/streaming.js';
import { anyLinkNamed } from './all-links.js';

/** Finds links by name, given the natives that belong to one engine alone. */
export const linksBeside =
  (own: readonly Native[]) =>
  (name: string): Link =>
    own.find((native) => native.name === name) ?? linkNamed(name) ?? floatLinkNamed(name) ?? anyLinkNamed(name);
