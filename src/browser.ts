// The library for bundlers that build for a browser. It has no file to read, so the common forms come with it.
import { usePrebuilt } from '../jit/prebuilt.js';

export * from './index.js';

/** In base 64. The build fills it in. */
declare const BROWSER_ARCHIVE: string;
const ARCHIVE = BROWSER_ARCHIVE;

// Four letters hold three bytes, so only what is asked for is decoded.
usePrebuilt(() => ({
  read(position, into) {
    const { length } = into;
    const text = atob(ARCHIVE.slice(4 * Math.floor(position / 3), 4 * Math.ceil((position + length) / 3)));
    for (let index = 0; index < length; index++) into[index] = text.charCodeAt((position % 3) + index);
  },
}));
