import { type Link, linkNamed } from '../links.js';
import './fp8.js';
import './twins.js';

/** Loading this module loads the natives of exact floating point. */
export const floatLinkNamed = (name: string): Link | undefined => linkNamed(name);
