import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Who may import whom: the table of docs/architecture.md. */
const ROOMS = {
  dicom: [],
  scase: [],
  dimse: ['dicom'],
  store: ['dicom', 'scase'],
  scp: ['dicom', 'scase', 'dimse', 'store'],
  scu: ['dicom', 'scase', 'dimse', 'store'],
  pipeline: ['dicom', 'scase', 'store'],
  export: ['dicom', 'scase', 'store', 'pipeline'],
  demo: ['dicom', 'dimse'],
  app: ['dicom', 'scase', 'dimse', 'store', 'scp', 'scu', 'pipeline', 'export', 'demo'],
  web: ['app'],
  cli: ['app', 'web'],
};
const LIBRARY_OWNERS = { dcmjs: 'dicom', 'dcmjs-codecs': 'dicom', 'dcmjs-dimse': 'dimse', 'better-sqlite3': 'store' };

const roomRules = Object.entries(ROOMS).map(([room, allowed]) => {
  const closed = Object.keys(ROOMS).filter((other) => other !== room && !allowed.includes(other));
  const paths = Object.keys(LIBRARY_OWNERS).filter((library) => LIBRARY_OWNERS[library] !== room);
  const patterns = [{ regex: `^(\\.\\./)+(${closed.join('|')})/`, message: 'See docs/architecture.md.' }];
  return { files: [`src/${room}/**`], rules: { 'no-restricted-imports': ['error', { paths, patterns }] } };
});

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'max-lines': ['error', 300],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  roomRules,
);
