// Matches a C++ function as people write it with the same as a demangler does.

/** Drops the brackets of a kind with all that is in them. */
function without(text: string, brackets: RegExp): string {
  for (let old = ''; old !== text; ) [old, text] = [text, text.replace(brackets, ' ')];
  return text;
}

const squeezed = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w ]) ?/g, '$1')
    .trim();

/** Spells out an operator, so that its brackets are not taken for those of a list. */
const shielded = (text: string): string =>
  text.replace(
    /operator ?(\(\)|<=>|<<=?|>>=?|->|[<>]=?)/g,
    (_, sign: string) => `operator_${Array.from(sign, (mark) => mark.charCodeAt(0)).join('_')}`,
  );

const INTEGERS: Readonly<Record<string, string>> = { 8: 'char', 16: 'short', 32: 'int', 64: 'long', ptr: 'long' };

/** The standard typedefs, as AArch64 Linux has them. */
const withoutTypedefs = (text: string): string =>
  text
    .replace(/\b(std::)?(ssize|ptrdiff)_t\b/g, 'long')
    .replace(/\b(std::)?size_t\b/g, 'unsigned long')
    .replace(/\b(?:std::)?(u?)int(8|16|32|64|ptr)_t\b/g, (_, unsigned: string, size: string) =>
      [unsigned ? 'unsigned ' : size === '8' ? 'signed ' : '', INTEGERS[size]].join(''),
    )
    .replace(/\bunsigned(?=[*&,)>])/g, 'unsigned int')
    .replace(/\bsv(bool|b?float\d+|u?int\d+)_t\b/g, (_, type: string) => {
      return `__SV${type[0].toUpperCase()}${type.slice(1)}_t`;
    })
    .replace(/\bstd::string\b/g, 'std::basic_string<char>')
    .replace('(void)', '()');

/** Where the type that starts at an index ends, before any `*` or `&`. */
function endOfType(text: string, start: number): number {
  let at = start;
  for (let depth = 0; at < text.length && (depth > 0 || !'*&,)>'.includes(text[at])); at++)
    depth += Number(text[at] === '<') - Number(text[at] === '>');
  return at;
}

/** A demangler puts `const` after its type, and shows none on a parameter that is passed by value. */
function withConstLast(text: string): string {
  const start = text.search(/(?<=[(,<])const /);
  if (start < 0) return text;
  const end = endOfType(text, start);
  const type = text.slice(start + 'const '.length, end);
  const isByValue = text[start - 1] !== '<' && /[,)]/.test(text.charAt(end));
  return withConstLast(`${text.slice(0, start)}${type}${isByValue ? '' : ' const'}${text.slice(end)}`);
}

/** The standard library's default template arguments and inline namespaces, which people leave out. */
function withoutDefaults(text: string): string {
  const plain = text.replace(/\b__(cxx11|1)::/g, '');
  const start = plain.search(/,std::(allocator|char_traits|less|hash|equal_to|default_delete)<.*>/);
  return start < 0 ? plain : withoutDefaults(plain.slice(0, start) + plain.slice(endOfType(plain, start + 1)));
}

/** One spelling of a function, whether a person or a demangler wrote it. */
const normal = (text: string): string =>
  squeezed(withoutDefaults(withConstLast(withoutTypedefs(squeezed(shielded(text))))));

/** What a function's mangled name must hold: its own name, unless that is an operator's. */
export const wordOf = (written: string): string =>
  written.includes('operator')
    ? ''
    : (without(written, /<[^<>]*>|\([^()]*\)|const\s*$/g).match(/\w+(?=\W*$)/)?.[0] ?? '');

/** Whether people might write a C++ function so: with or without its scopes, template arguments, parameters and type. */
export function isWrittenAs(demangled: string, written: string): boolean {
  const wanted = normal(written);
  const whole = normal(demangled.replace(/ \[clone .*| \(\..*|\[abi:\w+\]|\(anonymous namespace\)::/g, ''));
  const unqualified = whole.replace(/\)[\w &]*$/, ')');
  // The function's own template arguments are deduced, though those of its parameters are written.
  const deduced = [whole, unqualified].map((form) => form.replace(/^[^(]*/, (name) => without(name, /<[^<>]*>/g)));
  return [whole, unqualified, ...deduced, without(unqualified, /\([^()]*\)/g)]
    .flatMap((form) => [form, without(form, /<[^<>]*>/g)].map(squeezed))
    .some((form) => form.endsWith(wanted) && /(^|[ :*&>])$/.test(form.slice(0, -wanted.length)));
}
