import { StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { classHighlighter } from '@lezer/highlight';

type Rule = readonly [pattern: RegExp, token: string | null];

/** Colours text by the first rule that matches. Both languages have C's comments. */
function language(rules: readonly Rule[], statementRules: readonly Rule[] = []): Extension {
  const parser = StreamLanguage.define({
    languageData: { commentTokens: { line: '//' } },
    startState: () => ({ inComment: false, inStatement: false }),
    token(stream, state): string | null {
      if (stream.sol() || stream.eat(';')) state.inStatement = false;
      if (stream.eatSpace() || stream.current()) return null;
      if (state.inComment || stream.match('/*')) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return 'comment';
      }
      if (stream.match(/^\/\/.*/)) return 'comment';
      const candidates = state.inStatement ? rules : [...statementRules, ...rules];
      const rule = candidates.find(([pattern]) => stream.match(pattern));
      if (!rule) stream.next();
      state.inStatement ||= rule?.[1] !== 'labelName';
      return rule?.[1] ?? null;
    },
  });
  return [parser, syntaxHighlighting(classHighlighter)];
}

const NUMBER: Rule = [/^#?-?\d[\w.]*/, 'number'];
const STRING: Rule = [/^"(\\.|[^"\\])*"?/, 'string'];
const NAME: Rule = [/^[\w$]+/, null];

export const assemblyLanguage: Extension = language(
  [
    [/^((pn|[zvqdshbpxw])\d+(\.\w+|\/[mz])?|za\d*[hv]?(\.\w)?|zt0|w?sp|[xw]zr|lr|fp)\b/i, 'variableName'],
    NUMBER,
    STRING,
    NAME,
  ],
  [
    [/^#.*/, 'comment'],
    [/^[\w.$]+:/, 'labelName'],
    [/^\.\w+/, 'meta'],
    [/^[a-z][\w.]*/i, 'keyword'],
  ],
);

export const javaScriptLanguage: Extension = language([
  [/^(break|case|const|continue|do|else|for|function|if|let|return|switch|var|while)\b/, 'keyword'],
  NUMBER,
  STRING,
  NAME,
]);
