import js from '@eslint/js'
import { configs as lit } from 'eslint-plugin-lit'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const parts = ['lib', 'ffmpeg', 'server', 'client']
const testCode = ['**/*.test.ts', '**/testing/**']

/** Imports point one way: client → lib, and server → lib, ffmpeg. */
function importRule(files, { mayUse = [], node = false }) {
  const own = files.split('/')[0]
  const barred = parts.filter((part) => part !== own && !mayUse.includes(part))
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})/`, message: `${own} may not import that part.` },
  ]
  if (!node) patterns.push({ regex: '^node:', message: 'This code also runs in browsers.' })
  return { files: [files], ignores: testCode, rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default defineConfig(
  { ignores: ['dist', 'data', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: parts.map((part) => `${part}/**/*.ts`),
    ignores: testCode,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      // Lit binds listeners in templates to their host.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  { files: ['client/**/*.ts'], ...lit['flat/recommended'] },
  // Chai's assertions, such as `.to.be.true`, are bare expressions.
  { files: ['client/**/*.test.ts'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  importRule('lib/**/*.ts', {}),
  importRule('client/**/*.ts', { mayUse: ['lib'] }),
  importRule('ffmpeg/**/*.ts', { node: true }),
  importRule('ffmpeg/graph/**/*.ts', {}),
  importRule('server/**/*.ts', { mayUse: ['lib', 'ffmpeg'], node: true }),
)
