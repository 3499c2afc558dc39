import { readFile } from 'node:fs/promises'
import { esbuildPlugin } from '@web/dev-server-esbuild'
import { playwrightLauncher } from '@web/test-runner-playwright'
import { build } from 'esbuild'
import { launchOptions } from './tests/support/browser-flags.mjs'

/** Browsers cannot import CommonJS, so packages written in it, or with Node-only files, are bundled as they are served. */
const commonJs = {
  name: 'common-js',
  async serve({ path }) {
    if (!/^\/node_modules\/(svgpath|chardet|mediabunny)\/.*\.js$/.test(path)) return undefined
    const { outputFiles } = await build({
      entryPoints: [`.${path}`],
      bundle: true,
      format: 'esm',
      write: false,
    })
    return outputFiles[0].text
  },
}

/** The font indexes are fetched as data, so they must not be turned into modules. */
const fontIndexes = async (context, next) => {
  if (!/^\/node_modules\/@fontsource[\w/-]+\/unicode\.json$/.test(context.path)) return next()
  context.body = await readFile(`.${context.path}`)
}

export default {
  files: 'client/**/*.test.ts',
  hostname: '127.0.0.1',
  nodeResolve: { browser: true },
  concurrency: 1,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 300_000,
  testFramework: { config: { timeout: 30_000 } },
  filterBrowserLogs: ({ args }) => !String(args[0]).includes('Lit is in dev mode'),
  middleware: [fontIndexes],
  plugins: [commonJs, esbuildPlugin({ ts: true, json: true, target: 'es2022', tsconfig: './tsconfig.json' })],
  browsers: [playwrightLauncher({ product: 'chromium', launchOptions })],
}
