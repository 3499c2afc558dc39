import { build } from 'esbuild'
import { join } from 'node:path'
import { common } from './bundles.mjs'

/**
 * A page's import map names `lit` alone. Directives and decorators are bundled, and their own imports of Lit's core
 * are turned to `lit`, so that there is one copy of it.
 */
const litFromPage = {
  name: 'lit-from-page',
  setup({ onResolve }) {
    const filter = /^(lit|lit-html|@lit\/reactive-element)$|^\.\.?\/(lit-html|reactive-element)\.js$/
    onResolve({ filter }, () => ({ path: 'lit', external: true, sideEffects: false }))
  },
}

export async function buildClient(out) {
  await build({
    ...common,
    entryPoints: ['client/media-masher.ts'],
    outdir: join(out, 'client'),
    minify: true,
    plugins: [litFromPage],
  })
}
