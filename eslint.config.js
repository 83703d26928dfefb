import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import imports from './scripts/import-rules.js';

const WAY_IN = ['dicom', 'scase', 'dimse', 'store'];

/** Who may import whom, besides `common`: the table of docs/architecture.md. */
const ROOMS = {
  common: [],
  dicom: [],
  scase: [],
  imaging: ['dicom', 'scase/types'],
  dimse: ['dicom'],
  store: ['dicom', 'scase'],
  threads: ['store/errors'],
  scp: WAY_IN,
  scu: WAY_IN,
  import: WAY_IN,
  pipeline: ['dicom', 'scase', 'imaging', 'store', 'threads'],
  curate: ['dicom', 'scase', 'imaging', 'store', 'pipeline'],
  export: ['dicom', 'scase', 'imaging', 'store', 'pipeline/anonymise', 'pipeline/classify/classifier'],
  demo: ['dicom', 'dimse'],
  app: [...WAY_IN, 'imaging', 'threads', 'scp', 'scu', 'import', 'pipeline', 'curate', 'export', 'demo'],
  web: ['app'],
  cli: ['app', 'web'],
};
const LIBRARY_OWNERS = { dcmjs: 'dicom', 'dcmjs-codecs': 'dicom', 'dcmjs-dimse': 'dimse', 'better-sqlite3': 'store' };

export default defineConfig(
  { ignores: ['dist', '.test-build'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports },
    rules: {
      'imports/no-circles': 'error',
      'imports/rooms': ['error', { mayImport: ROOMS, libraryOwners: LIBRARY_OWNERS }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'max-lines': ['error', 300],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
