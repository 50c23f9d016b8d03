import '../backend/js/halves.js';
import { type Link, linkNamed } from '../runtime/links.js';
import '../templates/index.js';

/** Loading this module loads every link. */
export const anyLinkNamed = (name: string): Link => linkNamed(name) as Link;
