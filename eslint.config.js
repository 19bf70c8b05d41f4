import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['target', 'fuzz', 'src-tauri', 'ui/dist', 'ui/src/generated']),
  js.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['ui/**/*.{ts,svelte}'],
    extends: [ts.configs.strict, svelte.configs.recommended],
    languageOptions: { globals: globals.browser },
    rules: {
      // The compiler finds undefined names, and unlike this rule it knows about types.
      'no-undef': 'off',
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['@tauri-apps/*'], message: 'Reach the back end through lib/backend.ts.' }] },
      ],
    },
  },
  { files: ['ui/**/*.svelte', 'ui/**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  { files: ['ui/src/lib/backend.ts'], rules: { 'no-restricted-imports': 'off' } },
);
