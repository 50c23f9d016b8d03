import type { CRYPTO_FORMATS } from '../../../src/isa/crypto/index.js';
import type { Templates } from '../template.js';
import { CIPHER_TEMPLATES } from './ciphers.js';
import { HASH_TEMPLATES } from './hashes.js';

export const CRYPTO_TEMPLATES: Templates<typeof CRYPTO_FORMATS> = { ...CIPHER_TEMPLATES, ...HASH_TEMPLATES };
